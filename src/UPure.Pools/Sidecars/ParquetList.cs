using System.Text;

namespace UPure.Pools;

/// <summary>A Parquet file that names images and holds none, such as Hugging Face's <c>metadata.parquet</c>.</summary>
internal static class ParquetList
{
    public static void Write(PoolFile file, ListEdit list, Stream output, Handles handles)
    {
        var parquet = ParquetFile.Of(file, handles);
        parquet.Copy(output, row =>
        {
            var cells = parquet.Read(row);
            foreach (var values in cells.Where((_, leaf) => parquet.Leaves[leaf].IsText).Select(cell => cell.Values))
            {
                for (int at = 0; at < values.Count; at++)
                {
                    string text = Encoding.UTF8.GetString(values[at]);
                    if (list.Revise(text) is not { } revised)
                    {
                        return null;
                    }

                    values[at] = revised == text ? values[at] : Encoding.UTF8.GetBytes(revised);
                }
            }

            return cells;
        });
    }
}
