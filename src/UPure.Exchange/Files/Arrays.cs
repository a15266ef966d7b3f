using UPure.Pools;

namespace UPure.Exchange;

internal static class Arrays
{
    /// <summary>As NumPy's int64.</summary>
    public static void WriteIntegers(this Stream stream, IReadOnlyList<int> numbers) =>
        NumpyArray.Write<long>(stream, [.. numbers.Select(number => (long)number)], numbers.Count);
}
