using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace UPure.Imaging;

/// <summary>
/// Writes a zlib stream with Huffman codes and runs of zeros alone. What PNG's filter leaves of a photograph is noise, in which
/// zlib's search for repeats takes most of the time and finds next to nothing.
/// </summary>
internal sealed class FastDeflate
{
    // Four codes and the seven bits that may be waiting must fit into 64.
    private const int LongestCode = 14, Chunk = 32, SampleStep = 5 * Chunk;

    // Deflate's symbols for the end of a block, and for repeats of 31 to 34 and of 227 to 257 bytes.
    private const int End = 256, ShortRun = 272, LongRun = 284, Symbols = 285;
    private const int AdlerModulus = 65521;
    private readonly Stream output;
    private (ulong Bits, int Count) waiting;
    private (long Sum, long SumOfSums) adler = (1, 0);

    public FastDeflate(Stream output) => (this.output = output).Write([0x78, 0x01]);

    /// <summary>Writes one block, with the codes that suit it.</summary>
    public void Write(ReadOnlySpan<byte> data, bool last)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(2 * data.Length + 512);
        int[] lengths = CodeLengths(data);
        uint[] codes = Codes(lengths);
        var bits = new BitWriter(buffer, waiting);

        // A dynamic block with one code for distances, whose table of lengths is itself in plain codes of four bits.
        bits.Put((last ? 1u : 0) | (2 << 1) | ((Symbols - 257) << 3) | (15 << 13), 17);
        for (int place = 0; place < 19; place++)
        {
            bits.Put(place < 3 ? 0u : 4, 3);
        }

        foreach (int length in lengths.Append(1))
        {
            bits.Put(Reversed((uint)length, 4), 4);
        }

        bits = Encode(data, codes, bits);
        bits.Put(codes[End] >> 8, lengths[End]);
        bits.Put(0, last ? 7 : 0);
        output.Write(buffer, 0, bits.Length);
        waiting = bits.Waiting;
        AddToChecksum(data);
        if (last)
        {
            BinaryPrimitives.WriteUInt32BigEndian(buffer, (uint)((adler.SumOfSums << 16) | adler.Sum));
            output.Write(buffer, 0, 4);
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    private static bool IsRun(ReadOnlySpan<byte> data, int at) =>
        at > 0 && at + Chunk <= data.Length && MemoryMarshal.Read<ulong>(data[at..]) == 0
        && !data.Slice(at - 1, Chunk + 1).ContainsAnyExcept((byte)0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static BitWriter Encode(ReadOnlySpan<byte> data, uint[] codes, BitWriter start)
    {
        var bits = start;
        ref uint table = ref codes[0];
        int at = 0;
        while (at + Chunk <= data.Length)
        {
            int run = 0;
            while (run < 8 && IsRun(data, at + run * Chunk))
            {
                run++;
            }

            // A run's symbol is followed by the rest of its length, and by one bit for the distance 1.
            for (int left = run; left > 0; left -= run == 8 ? 8 : 1)
            {
                uint code = codes[run == 8 ? LongRun : ShortRun];
                bits.Put((code >> 8) | ((run == 8 ? 256u - 227 : 32 - 31) << (byte)code), (byte)code + (run == 8 ? 6 : 3));
            }

            for (int next = at; run == 0 && next < at + Chunk; next += 4)
            {
                uint four = Unsafe.ReadUnaligned<uint>(in data[next]);
                uint a = Unsafe.Add(ref table, (byte)four), b = Unsafe.Add(ref table, (byte)(four >> 8));
                uint c = Unsafe.Add(ref table, (byte)(four >> 16)), d = Unsafe.Add(ref table, four >> 24);
                ulong first = (a >> 8) | (b >> 8 << (int)a), second = (c >> 8) | (d >> 8 << (int)c);
                bits.Put(first | (second << (int)(a + b)), (byte)(a + b + c + d));
            }

            at += Math.Max(1, run) * Chunk;
        }

        foreach (byte value in data[at..])
        {
            bits.Put(codes[value] >> 8, (byte)codes[value]);
        }

        return bits;
    }

    /// <summary>From a sample, so every symbol gets a code. Rare ones count as more common until no code is too long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] CodeLengths(ReadOnlySpan<byte> data)
    {
        int[] counts = new int[Symbols];
        for (int at = 0; at + Chunk <= data.Length; at += SampleStep)
        {
            if (IsRun(data, at))
            {
                counts[LongRun] = ++counts[ShortRun];
                continue;
            }

            foreach (byte value in data.Slice(at, Chunk))
            {
                counts[value]++;
            }
        }

        int[] order = [.. Enumerable.Range(0, Symbols)], lengths = new int[Symbols];
        Array.Sort(counts, order);
        for (int least = Math.Max(1, counts.Sum() >> LongestCode); ; least *= 2)
        {
            // The leaves are sorted and the nodes are made in order, so the two lightest are at the fronts of two queues.
            int[] weights = new int[2 * Symbols - 1], parents = new int[weights.Length], depths = new int[weights.Length];
            System.Numerics.Tensors.TensorPrimitives.Max<int>(counts, least, weights);
            for (int node = Symbols, leaf = 0, inner = Symbols; node < weights.Length; node++)
            {
                for (int child = 0; child < 2; child++)
                {
                    int lightest = leaf < Symbols && (inner == node || weights[leaf] <= weights[inner]) ? leaf++ : inner++;
                    (parents[lightest], weights[node]) = (node, weights[node] + weights[lightest]);
                }
            }

            for (int node = weights.Length - 2; node >= 0; node--)
            {
                depths[node] = depths[parents[node]] + 1;
                lengths[order[Math.Min(node, Symbols - 1)]] = depths[node];
            }

            if (lengths.Max() <= LongestCode)
            {
                return lengths;
            }
        }
    }

    /// <summary>Deflate's canonical codes: each is its bits in the order of writing, above a byte with its length.</summary>
    private static uint[] Codes(int[] lengths)
    {
        uint[] codes = new uint[Symbols];
        for (uint length = 1, code = 0; length <= LongestCode; length++, code *= 2)
        {
            for (int symbol = 0; symbol < Symbols; symbol++)
            {
                codes[symbol] = lengths[symbol] == length ? (Reversed(code++, (int)length) << 8) | length : codes[symbol];
            }
        }

        return codes;
    }

    private static uint Reversed(uint code, int length)
    {
        uint reversed = 0;
        for (; length > 0; length--, code >>= 1)
        {
            reversed = (reversed << 1) | (code & 1);
        }

        return reversed;
    }

    /// <summary>Adler-32, with a sum and a sum of sums for each place in a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToChecksum(ReadOnlySpan<byte> data)
    {
        const int MostVectors = 2048;
        var (sum, sumOfSums) = adler;
        int width = Vector<byte>.Count;
        for (int count; (count = Math.Min(MostVectors, data.Length / width)) > 0; data = data[(count * width)..])
        {
            sumOfSums += sum * count * width;
            for (int shift = 0; shift < 4; shift++)
            {
                Vector<uint> sums = default, totals = default, low = new(255);
                foreach (var bytes in MemoryMarshal.Cast<byte, Vector<uint>>(data)[..count])
                {
                    totals += sums += (bytes >> (8 * shift)) & low;
                }

                for (int lane = 0; lane < Vector<uint>.Count; lane++)
                {
                    sum += sums[lane];
                    sumOfSums += (long)width * totals[lane] - (long)(4 * lane + shift) * sums[lane];
                }
            }

            (sum, sumOfSums) = (sum % AdlerModulus, sumOfSums % AdlerModulus);
        }

        foreach (byte value in data)
        {
            sumOfSums += sum += value;
        }

        adler = (sum % AdlerModulus, sumOfSums % AdlerModulus);
    }

    private struct BitWriter(byte[] buffer, (ulong Bits, int Count) waiting)
    {
        private ulong bits = waiting.Bits;
        private int count = waiting.Count;

        /// <summary>The whole bytes that are written.</summary>
        public int Length { get; private set; }

        public readonly (ulong Bits, int Count) Waiting => (bits, count);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Put(ulong value, int length)
        {
            bits |= value << count;
            count += length;
            BinaryPrimitives.WriteUInt64LittleEndian(buffer.AsSpan(Length, sizeof(ulong)), bits);
            Length += count >> 3;
            bits >>= count & ~7;
            count &= 7;
        }
    }
}
