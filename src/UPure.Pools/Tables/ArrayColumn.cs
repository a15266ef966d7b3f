using System.Text;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>An array beside arrays of images, with a row for each of theirs: labels, names, masks or anything else.</summary>
internal sealed class ArrayColumn(PoolFile file, ArrayHeader header, ArrayTable[] tables)
{
    private const int MostLabelBytes = 1 << 13;

    /// <summary>A row leaves all of them or none.</summary>
    public IReadOnlyList<ArrayTable> Tables => tables;

    private bool IsLabels => Names.IsLabels(file.Name);

    private string[] Words => Names.Words(Path.GetFileName(file.Name));

    /// <summary>Joins each other array to the arrays of images in its folder that have its length and the nearest name.</summary>
    public static void Join(Bundle bundle, Inventory inventory, Handles handles)
    {
        var tables = bundle.Members.Select(member => member.Nested).OfType<ArrayTable>()
            .ToLookup(table => (Names.WithoutKind(OutputNames.FolderOf(table.File!.Name)), (long)table.Rows.Count));
        foreach (var member in bundle.Members.Where(member => member is { Array.Shape.Length: > 0, IsOther: true, Owners: [] }))
        {
            string[] words = Names.Words(member.File.Name);
            var alike = tables[(Names.WithoutKind(OutputNames.FolderOf(member.File.Name)), member.Array!.Shape[0])]
                .Where(table => Names.RoleOfPath(member.File.Name) is not { } role
                    || (Names.RoleOfPath(table.Name) ?? role) == role)
                .GroupBy(table => Names.Words(table.File!.Name).Intersect(words).Count())
                .MaxBy(group => group.Key);
            if (alike is not null)
            {
                member.Column = new(member.File, member.Array, [.. alike]);
            }
        }

        // The likeliest labels come last, and stay.
        foreach (var column in bundle.Members.Select(member => member.Column).OfType<ArrayColumn>()
            .OrderBy(column => (column.IsLabels, !column.Words.Contains("coarse"))))
        {
            column.Label(bundle, inventory, handles);
        }
    }

    public void Write(Stream output, Revision revision, Handles handles)
    {
        var rows = tables[0].Rows;
        if (rows.TrueForAll(revision.Keeps))
        {
            new Slice(file.Shared(handles), 0, file.Length).CopyTo(output);
            return;
        }

        var kept = Rows(handles).Where((_, row) => revision.Keeps(rows[row]));
        header.Write(output, [rows.Count(revision.Keeps), .. header.Shape[1..]]);
        foreach (byte[] row in kept)
        {
            output.Write(row);
        }
    }

    /// <summary>Each row's values, in C's order.</summary>
    /// <exception cref="InputException">It has no rows that can be told apart.</exception>
    public IEnumerable<byte[]> Rows(Handles handles)
    {
        int count = (int)header.Shape[0];
        long rowBytes = (header.Size > 0 ? (long)header.Bytes : file.Length - header.Start) / count;
        if (header.HasObjects || header.Start + header.Bytes > file.Length
            || (!header.HasRows && (header.Shape.Length > 2 || header.Size == 0)))
        {
            throw new InputException(
                $"{file.Location} is cut short, holds Python objects or is in Fortran's order, so its rows cannot be dropped " +
                "with their images. Save it as a plain array of numbers or strings.");
        }

        // pandas gives its tables column by column.
        Limits.CheckSize($"{file.Location}: one row", rowBytes, Limits.ListBytes);
        var (all, size) = (header.HasRows ? null : file.ReadAll(handles, Limits.ListBytes), header.Size);
        return Enumerable.Range(0, count).Select(row => all is null
            ? file.Shared(handles).ReadBytes(header.Start + row * rowBytes, (int)rowBytes)
            : [.. Enumerable.Range(0, (int)rowBytes)
                .Select(at => all[header.Start + (at / size * count + row) * size + at % size])]);
    }

    private void Label(Bundle bundle, Inventory inventory, Handles handles)
    {
        if (header.HasObjects || header.Shape.Length > 2 || header.Bytes / header.Shape[0] is <= 0 or > MostLabelBytes
            || !(IsLabels || Words is ["arr", ..]))
        {
            return;
        }

        inventory.Try(bundle.Prefix + file.Name, file.Location, () => Damage.Guard(file.Location, () =>
        {
            var numbers = Numbers.Of(header);
            var text = header.Kind switch { 'U' => new UTF32Encoding(header.BigEndian, false), 'S' => Encoding.UTF8, _ => null };
            foreach (var (row, bytes) in Rows(handles.For(file.OnDisk)).Index())
            {
                if (IsLabels && numbers is { } flags && ValuesIn(bytes, flags) is var values && values.Sum() > 1
                    && values.All(value => value is 0 or 1))
                {
                    tables[0].MultiLabels = file.Location;
                }

                var (label, name) = (numbers is { } type ? LabelIn(bytes, type) : null, text?.GetString(bytes).TrimEnd('\0'));
                Array.ForEach(tables, table => (table.Rows[row].Label, table.Rows[row].Class) = (label, name));
            }

            return true;
        }));
    }

    private static double[] ValuesIn(byte[] row, Numbers numbers) =>
        [.. Enumerable.Range(0, row.Length / numbers.Size).Select(at => numbers.Read(row, at))];

    /// <summary>A whole number, or the place of the one 1 among zeros.</summary>
    private static int? LabelIn(byte[] row, Numbers numbers)
    {
        double[] values = ValuesIn(row, numbers);
        return values is [var only] ? (only == (int)only ? (int)only : null)
            : values.Count(value => value != 0) == 1 && Array.IndexOf(values, 1) is >= 0 and var place ? place
            : null;
    }
}
