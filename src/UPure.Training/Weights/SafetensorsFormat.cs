using System.Buffers.Binary;
using System.Text.Json;

namespace UPure.Training;

/// <summary>The safetensors format with its metadata: a header's length, the header as JSON, and the values.</summary>
internal static class SafetensorsFormat
{
    private const string Metadata = "__metadata__";
    private const int MaxHeaderBytes = 16 << 20;

    public static bool IsOne(ReadOnlySpan<byte> file) => file is [_, _, _, _, 0, 0, 0, 0, (byte)'{', ..];

    public static WeightsContent Read(byte[] file)
    {
        int length = (int)Math.Min(BinaryPrimitives.ReadInt64LittleEndian(file), MaxHeaderBytes);
        var values = file.AsMemory(sizeof(long) + length);
        var content = new WeightsContent([], []);
        foreach (var entry in JsonElement.Parse(file.AsSpan(sizeof(long), length)).EnumerateObject())
        {
            long[] Numbers(string key) =>
                [.. entry.Value.GetProperty(key).EnumerateArray().Take(WeightsFile.MaxAxes).Select(number => number.GetInt64())];

            if (entry.Name != Metadata)
            {
                int[] ends = [.. Numbers("data_offsets").Select(Convert.ToInt32)];
                string? type = entry.Value.GetProperty("dtype").GetString();
                content.Tensors[entry.Name] = StoredTensor.Of(type, Numbers("shape"), new(values[ends[0]..ends[1]]));
            }
            else if (entry.Value.ValueKind == JsonValueKind.Object)
            {
                entry.Value.EnumerateObject().ToList().ForEach(text => content.Texts[text.Name] = text.Value.ToString());
            }
        }

        return content;
    }

    /// <summary>Each tensor must be the whole of its storage, row after row.</summary>
    public static void Write(WeightsContent content, Stream stream)
    {
        // The widest types come first, so that every value is aligned.
        var tensors = content.Tensors.OrderByDescending(entry => StoredTensor.BytesOf(entry.Value.Type)).ToList();
        var header = new Dictionary<string, object> { [Metadata] = content.Texts };
        long end = 0;
        foreach (var (name, tensor) in tensors)
        {
            long[] ends = [end, end += tensor.Storage.Value.Length];
            header[name] = new { dtype = tensor.SafetensorsType, shape = tensor.Shape, data_offsets = ends };
        }

        byte[] json = JsonSerializer.SerializeToUtf8Bytes(header);
        byte[] padded = [.. json, .. Enumerable.Repeat((byte)' ', -json.Length & 7)];
        stream.Write(BitConverter.GetBytes((long)padded.Length));
        stream.Write(padded);
        tensors.ForEach(entry => stream.Write(entry.Value.Storage.Value.Span));
    }
}
