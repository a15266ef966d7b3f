using System.Collections.Concurrent;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace UPure.Imaging;

/// <summary>The power of planes of one size at every half cycle, which loses little of a wave between two Fourier bins.</summary>
internal sealed class Periodogram(int height, int width)
{
    // Cells that differ by rounding alone are both peaks.
    private const float Tie = 1.0001f;

    private static readonly ConcurrentDictionary<int, (ConstantMatrix ByFrequency, ConstantMatrix ByPosition)> Waves = new();
    private readonly float[] power = new float[2 * height * (width + 1)];

    public int Rows => 2 * height;

    /// <summary>Only half of the spectrum is kept: the other half is its mirror image.</summary>
    public int Columns => width + 1;

    /// <summary>Any cell of the periodic spectrum, up to one period outside it.</summary>
    public float this[int row, int column]
    {
        get
        {
            column += column < -width ? 2 * width : column > width ? -2 * width : 0;
            row = column < 0 ? -row : row;
            row += row < 0 ? Rows : 0;
            return power[((uint)row < Rows ? row : (row + Rows) % Rows) * Columns + Math.Abs(column)];
        }
    }

    public Frequency FrequencyOf(int row, int column) => new Frequency((double)row / Rows, column / (2.0 * width)).Folded();

    public (int Row, int Column) CellOf(Frequency frequency)
    {
        var folded = frequency.Folded();
        return ((int)Math.Round(folded.Vertical * Rows + Rows) % Rows, (int)Math.Round(folded.Horizontal * 2 * width));
    }

    /// <summary>Adds the power of a plane, times <paramref name="weight"/>.</summary>
    public void Add(Span<float> plane, float weight)
    {
        // Products with tables of cosines and sines: at these sizes they beat an FFT, and any size will do.
        ArgumentOutOfRangeException.ThrowIfNotEqual(plane.Length, height * width);
        int stride = Matrix.Padded(2 * Columns), waves = 2 * (height + 1);
        using var scratch = new Scratch<float>((height + waves) * stride);
        Matrix across = new(scratch.Span, stride), both = across.From(height);
        MatrixProduct.Multiply(new(plane, width), WavesOf(width).ByPosition.Rows, across, height, width, 2 * Columns);
        MatrixProduct.Multiply(WavesOf(height).ByFrequency.Rows, across, both, waves, height, 2 * Columns);
        for (int row = 0; row < Rows; row++)
        {
            int wave = Math.Min(row, Rows - row);
            AddRow(row, both.Row(wave, stride), both.Row(height + 1 + wave, stride), row <= height ? 1 : -1, weight);
        }
    }

    /// <summary>
    /// The mean amplitude one to three cycles away, squared. Near an axis, where edges put a ridge, that of the ridge.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Background(int row, int column)
    {
        Span<float> ring = stackalloc float[40];
        bool inside = column >= 6 && column + 6 <= width && (uint)row < Rows && Rows > 6;
        for (int down = -3, count = 0; down <= 3; down++)
        {
            int line = row + 2 * down, start = (line < 0 ? line + Rows : line >= Rows ? line - Rows : line) * Columns + column;
            for (int right = -3; right <= 3; right += right == -2 && down is >= -1 and <= 1 ? 4 : 1)
            {
                ring[count++] = inside ? power[start + 2 * right] : this[line, column + 2 * right];
            }
        }

        bool onVertical = column <= 1, onHorizontal = Math.Min(row, Rows - row) <= 1;
        if (!onVertical && !onHorizontal)
        {
            return Level(ring);
        }

        Span<float> ridge = stackalloc float[8];
        for (int step = 0; step < ridge.Length; step++)
        {
            int offset = 2 * (step < 4 ? step - 5 : step - 2);
            ridge[step] = onHorizontal ? this[row, column + offset] : this[row + offset, column];
        }

        return Math.Max(Level(ring), Level(ridge));
    }

    /// <summary>Whether no neighbouring cell has more power.</summary>
    public bool IsPeak(int row, int column)
    {
        float limit = this[row, column] * Tie;
        for (int near = 0; near < 9; near++)
        {
            if (this[row + near / 3 - 1, column + near % 3 - 1] > limit)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The cells that have at least this power and for which <see cref="IsPeak"/> holds, row after row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<(int Row, int Column)> Peaks(float least)
    {
        var peaks = new List<(int Row, int Column)>();
        for (int row = 0; row < Rows; row++)
        {
            int start = row * Columns, above = (row + Rows - 1) % Rows * Columns, below = (row + 1) % Rows * Columns;
            for (int column = 0; column < Columns;)
            {
                if (column == 0 || column + 4 >= Columns)
                {
                    if (power[start + column] >= least && IsPeak(row, column))
                    {
                        peaks.Add((row, column));
                    }

                    column++;
                    continue;
                }

                var here = Vector128.Create(power, start + column);
                var most = Vector128.MaxNative(
                    Most(above + column), Vector128.MaxNative(Most(start + column), Most(below + column)));
                var found = Vector128.GreaterThanOrEqual(here, Vector128.Create(least))
                    & Vector128.LessThanOrEqual(most, here * Tie);
                for (uint lanes = found.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
                {
                    peaks.Add((row, column + BitOperations.TrailingZeroCount(lanes)));
                }

                column += 4;
            }
        }

        return peaks;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<float> Most(int cell) => Vector128.MaxNative(
        Vector128.Create(power, cell), Vector128.MaxNative(Vector128.Create(power, cell - 1), Vector128.Create(power, cell + 1)));

    // Amplitudes are capped at twice their mean, so that a pattern's other harmonics do not hide this one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Level(Span<float> powers)
    {
        var values = MemoryMarshal.Cast<float, Vector128<float>>(powers);
        foreach (ref var four in values)
        {
            four = Vector128.Sqrt(four);
        }

        float level = TensorPrimitives.Sum<float>(powers) / powers.Length;
        for (int round = 0; round < 3; round++)
        {
            foreach (ref var four in values)
            {
                four = Vector128.MinNative(four, Vector128.Create(2 * level));
            }

            level = TensorPrimitives.Sum<float>(powers) / powers.Length;
        }

        return level * level;
    }

    // The cosines of 0 to `side` half cycles, then the sines.
    private static (ConstantMatrix ByFrequency, ConstantMatrix ByPosition) WavesOf(int side) => Waves.GetOrAdd(side, NewWaves);

    private static (ConstantMatrix ByFrequency, ConstantMatrix ByPosition) NewWaves(int side)
    {
        return (new(2 * (side + 1), side, Entry), new(side, 2 * (side + 1), (position, wave) => Entry(wave, position)));

        float Entry(int wave, int position) => wave <= side
            ? (float)double.CosPi((double)wave * position / side)
            : (float)double.SinPi((wave - side - 1.0) * position / side);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(int row, ReadOnlySpan<float> cosine, ReadOnlySpan<float> sine, float sign, float weight)
    {
        var sum = power.AsSpan(row * Columns, Columns);
        int column = 0;
        for (; column + Vector<float>.Count <= sum.Length; column += Vector<float>.Count)
        {
            var real = Vector.Create(cosine[column..]) - sign * Vector.Create(sine[(sum.Length + column)..]);
            var imaginary = Vector.Create(cosine[(sum.Length + column)..]) + sign * Vector.Create(sine[column..]);
            (Vector.Create<float>(sum[column..]) + weight * (real * real + imaginary * imaginary)).CopyTo(sum[column..]);
        }

        for (; column < sum.Length; column++)
        {
            float real = cosine[column] - sign * sine[sum.Length + column];
            float imaginary = cosine[sum.Length + column] + sign * sine[column];
            sum[column] += weight * (real * real + imaginary * imaginary);
        }
    }
}
