using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace UPure.Pools;

/// <summary>The start of NumPy's <c>.npy</c> format: a Python dictionary with the values' type, order and shape.</summary>
/// <param name="Type">As it is written, such as <c>'&lt;f4'</c>.</param>
/// <param name="ColumnMajor">Whether the first index runs fastest.</param>
/// <param name="Shape">The length of each axis.</param>
/// <param name="Start">Where the values begin.</param>
internal sealed partial record ArrayHeader(string Type, bool ColumnMajor, long[] Shape, int Start)
{
    private const int MaxLength = 1 << 16, Alignment = 64;

    public static ReadOnlySpan<byte> Signature => [0x93, 0x4E, 0x55, 0x4D, 0x50, 0x59];

    /// <summary>NumPy's letter, such as <c>u</c>, <c>f</c> or <c>U</c>; <c>O</c> for objects, <c>V</c> for records.</summary>
    public char Kind => Simple().Match(Type) is { Success: true } simple ? simple.Groups[1].Value[0] : 'V';

    /// <summary>Bytes a value; 0 if the type does not say.</summary>
    public int Size => int.TryParse(Simple().Match(Type).Groups[2].ValueSpan, out int size) ? size * (Kind == 'U' ? 4 : 1) : 0;

    public bool BigEndian => Type.Contains('>');

    public double Bytes => Shape.Aggregate((double)Size, (bytes, length) => bytes * length);

    /// <summary>Whether it is a pickle, as an array is that has Python objects, if only in one field of its records.</summary>
    public bool HasObjects => Kind == 'O' || Type.Contains("'|O", StringComparison.Ordinal);

    /// <summary>Whether each row's values lie together.</summary>
    public bool HasRows => !HasObjects && Shape.Length > 0 && (!ColumnMajor || Shape.Count(length => length > 1) <= 1);

    /// <exception cref="InvalidDataException">It is no such header.</exception>
    public static ArrayHeader Read(Stream file)
    {
        byte[] start = file.ReadBytes(0, 12);
        var (skipped, length) = start[6] == 1
            ? (10, BinaryPrimitives.ReadUInt16LittleEndian(start.AsSpan(8)))
            : (12, BinaryPrimitives.ReadUInt32LittleEndian(start.AsSpan(8)));
        string text = start.AsSpan().StartsWith(Signature) && length <= MaxLength
            ? Encoding.Latin1.GetString(file.ReadBytes(skipped, (int)length))
            : "";
        return (TypeKey().Match(text), ShapeKey().Match(text)) is ({ Success: true } type, { Success: true } shape)
            ? new(
                type.Groups[1].Value,
                OrderKey().IsMatch(text),
                [.. shape.Groups[1].Captures.Select(side => long.Parse(side.ValueSpan, CultureInfo.InvariantCulture))],
                skipped + (int)length)
            : throw new InvalidDataException("It does not begin as a NumPy array does.");
    }

    public void Write(Stream output, IEnumerable<long> shape)
    {
        string sides = string.Concat(shape.Select(side => $"{side}, "));
        string text = $"{{'descr': {Type}, 'fortran_order': False, 'shape': ({sides}), }}";
        text = text.PadRight((10 + text.Length + Alignment) / Alignment * Alignment - 11) + '\n';
        output.Write([.. Signature, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. Encoding.Latin1.GetBytes(text)]);
    }

    [GeneratedRegex(@"^'[<>|=]?([a-zA-Z])([0-9]{0,7})'$")]
    private static partial Regex Simple();

    [GeneratedRegex(@"'descr':\s*('[^']*'|\[.*\])")]
    private static partial Regex TypeKey();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex OrderKey();

    [GeneratedRegex(@"'shape':\s*\((?:\s*([0-9]{1,18})L?\s*(?:,|(?=\))))*\s*\)")]
    private static partial Regex ShapeKey();
}
