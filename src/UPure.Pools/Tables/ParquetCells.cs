using System.Runtime.InteropServices;
using ParquetSharp;

namespace UPure.Pools;

/// <summary>
/// One leaf column's share of one row, as Parquet stores it: a level of definition and of repetition for each place, and a value
/// for each place that is not null. Copied so, a column of any type and nesting stays as it is.
/// </summary>
internal sealed class Cell
{
    public List<short> Definitions { get; } = new(1);

    public List<short> Repetitions { get; } = new(1);

    /// <summary>The bytes of each value.</summary>
    public List<byte[]> Values { get; } = new(1);
}

/// <summary>Reads a leaf column of a row group, row by row.</summary>
internal abstract class CellReader : IDisposable
{
    /// <summary>The row that <see cref="Next"/> gives.</summary>
    public long Row { get; protected set; }

    public static CellReader Of(ColumnReader column) => column switch
    {
        ColumnReader<ByteArray> typed => new Typed<ByteArray>(typed, value => Bytes(value.Pointer, value.Length)),
        ColumnReader<FixedLenByteArray> typed when typed.ColumnDescriptor.TypeLength is var length =>
            new Typed<FixedLenByteArray>(typed, value => Bytes(value.Pointer, length)),
        ColumnReader<bool> typed => Plain(typed),
        ColumnReader<int> typed => Plain(typed),
        ColumnReader<long> typed => Plain(typed),
        ColumnReader<Int96> typed => Plain(typed),
        ColumnReader<float> typed => Plain(typed),
        _ => Plain((ColumnReader<double>)column),
    };

    public abstract Cell Next();

    public abstract void Dispose();

    private static Typed<T> Plain<T>(ColumnReader<T> column)
        where T : unmanaged => new(column, value => MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)).ToArray());

    private static unsafe byte[] Bytes(nint start, int length) => new ReadOnlySpan<byte>((void*)start, length).ToArray();

    private sealed class Typed<T>(ColumnReader<T> column, Func<T, byte[]> bytesOf) : CellReader
        where T : unmanaged
    {
        // A batch ends with its page, and its byte arrays point into that page until the next batch is read.
        private const int Batch = 256;
        private readonly short defined = column.ColumnDescriptor.MaxDefinitionLevel;
        private readonly bool repeats = column.ColumnDescriptor.MaxRepetitionLevel > 0;
        private readonly short[] definitions = new short[Batch], repetitions = new short[Batch];
        private readonly T[] values = new T[Batch];
        private int place, places, value;

        public override Cell Next()
        {
            var cell = new Cell();
            do
            {
                if (!HasPlace())
                {
                    throw new InvalidDataException("A column has fewer rows than its row group.");
                }

                cell.Definitions.Add(definitions[place]);
                cell.Repetitions.Add(repetitions[place]);
                if (definitions[place++] == defined)
                {
                    cell.Values.Add(bytesOf(values[value++]));
                }
            }
            while (repeats && HasPlace() && repetitions[place] > 0);

            Row++;
            return cell;
        }

        public override void Dispose() => column.Dispose();

        private bool HasPlace()
        {
            if (place == places)
            {
                (places, place, value) = ((int)column.ReadBatch(Batch, definitions, repetitions, values, out _), 0, 0);
            }

            return place < places;
        }
    }
}

internal static class CellWriter
{
    public static void Write(ColumnWriter column, IEnumerable<Cell> cells)
    {
        // Images go one by one, so that a page holds few; small values go together.
        var batch = new Cell();
        long bytes = 0;
        foreach (var cell in cells)
        {
            batch.Definitions.AddRange(cell.Definitions);
            batch.Repetitions.AddRange(cell.Repetitions);
            batch.Values.AddRange(cell.Values);
            if ((bytes += cell.Values.Sum(value => value.Length)) > 1 << 18)
            {
                Write(column, batch);
                (batch, bytes) = (new(), 0);
            }
        }

        Write(column, batch);
    }

    private static unsafe void Write(ColumnWriter column, Cell batch)
    {
        byte[] joined = new byte[batch.Values.Sum(value => value.Length) + 1];
        fixed (byte* start = joined)
        {
            var places = new ByteArray[batch.Values.Count];
            int length = 0;
            foreach (var (index, value) in batch.Values.Index())
            {
                value.CopyTo(joined, length);
                places[index] = new((nint)start + length, value.Length);
                length += value.Length;
            }

            var bytes = joined.AsSpan(0, length);
            _ = column switch
            {
                ColumnWriter<ByteArray> typed => Put(typed, places),
                ColumnWriter<FixedLenByteArray> typed =>
                    Put(typed, Array.ConvertAll(places, at => new FixedLenByteArray(at.Pointer))),
                ColumnWriter<bool> typed => Put(typed, MemoryMarshal.Cast<byte, bool>(bytes)),
                ColumnWriter<int> typed => Put(typed, MemoryMarshal.Cast<byte, int>(bytes)),
                ColumnWriter<long> typed => Put(typed, MemoryMarshal.Cast<byte, long>(bytes)),
                ColumnWriter<Int96> typed => Put(typed, MemoryMarshal.Cast<byte, Int96>(bytes)),
                ColumnWriter<float> typed => Put(typed, MemoryMarshal.Cast<byte, float>(bytes)),
                _ => Put((ColumnWriter<double>)column, MemoryMarshal.Cast<byte, double>(bytes)),
            };
        }

        bool Put<T>(ColumnWriter<T> typed, ReadOnlySpan<T> values)
            where T : unmanaged
        {
            if (batch.Definitions.Count > 0)
            {
                // The binding refuses a null pointer, even where all places are null.
                values = values.IsEmpty ? new T[1] : values;
                typed.WriteBatch(batch.Definitions.Count, [.. batch.Definitions], [.. batch.Repetitions], values);
            }

            return true;
        }
    }
}
