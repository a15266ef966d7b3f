using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace UPure.Reporting;

internal static class JsonTable
{
    public static string Render(Table table)
    {
        string[] names = [.. table.FlatColumns];
        return Objects(table.Rows, (json, row) =>
        {
            foreach (var (name, cell) in names.Zip(row))
            {
                if (cell.Number is { } number)
                {
                    WriteNumber(json, name, number);
                }
                else if (!string.IsNullOrEmpty(cell.Text))
                {
                    json.WriteString(name, cell.Text);
                }
            }
        });
    }

    /// <summary>An array with one object for each item.</summary>
    public static string Objects<T>(IEnumerable<T> items, Action<Utf8JsonWriter, T> writeMembers)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(
            buffer, new() { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartArray();
            foreach (var item in items)
            {
                json.WriteStartObject();
                writeMembers(json, item);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan) + Environment.NewLine;
    }

    /// <summary>JSON has no NaN and no infinity, so they become null.</summary>
    public static void WriteNumber(Utf8JsonWriter json, string name, double number)
    {
        if (double.IsFinite(number))
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
