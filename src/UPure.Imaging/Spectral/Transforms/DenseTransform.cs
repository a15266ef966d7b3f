using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// The DCT of a short axis as a product with its basis. Even frequencies are symmetric about the middle and odd ones
/// antisymmetric, so they need only the sums, or the differences, of mirrored samples: half the work.
/// </summary>
internal sealed class DenseTransform : AxisTransform
{
    // Across a shorter row, mirroring it costs more than it saves.
    private const int ShortestFolded = 129;
    private readonly ConstantMatrix byFrequency;
    private readonly ConstantMatrix? bySample;
    private readonly Parity[] parities;

    public DenseTransform(int length, int count)
        : base(length, count)
    {
        var basis = new CosineBasis(length);
        bool folds = length >= ShortestFolded;
        byFrequency = new(count, folds ? (length + 1) / 2 : length, (frequency, row) => basis.AlongSamples(First + frequency, row));
        bySample = folds ? null : new(length, count, (sample, row) => basis.AlongFrequencies(sample, First, 1, row));
        parities = [ParityOf(First % 2, (length + 1) / 2, 0, 1), ParityOf(1 - First % 2, length / 2, length - 1, -1)];

        Parity ParityOf(int offset, int samples, int firstRow, int direction)
        {
            int frequencies = (count - offset + 1) / 2;
            ConstantMatrix half = new(samples, frequencies, (sample, row) => basis.AlongFrequencies(sample, First + offset, 2, row));
            return new(offset, frequencies, samples, firstRow, direction, half);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ForwardDown(Matrix samples, Matrix coefficients, int columns)
    {
        Mirror(samples, columns);
        foreach (var parity in parities)
        {
            MatrixProduct.Multiply(
                byFrequency.Rows.From(parity.Offset, step: 2), parity.RowsIn(samples), coefficients.From(parity.Offset, step: 2),
                parity.Frequencies, parity.Samples, columns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void InverseDown(Matrix coefficients, Matrix samples, int columns)
    {
        foreach (var parity in parities)
        {
            MatrixProduct.Multiply(
                parity.BySample.Rows, coefficients.From(parity.Offset, step: 2), parity.RowsIn(samples),
                parity.Samples, parity.Frequencies, columns);
        }

        Mirror(samples, columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ForwardAcross(Matrix samples, Matrix coefficients, int rows)
    {
        if (bySample is not null)
        {
            Across(samples, bySample.Rows, coefficients, rows, Length, Count);
            return;
        }

        using var scratch = Halves(rows, out var folded, out var part);
        foreach (var parity in parities)
        {
            for (int row = 0; row < rows; row++)
            {
                Folding.Fold(samples.Row(row, Length), parity.Direction, folded.Row(row, parity.Samples));
            }

            MatrixProduct.Multiply(folded, parity.BySample.Rows, part, rows, parity.Samples, parity.Frequencies);
            for (int row = 0; row < rows; row++)
            {
                Folding.Scatter(part.Row(row, parity.Frequencies), coefficients.Row(row, Count)[parity.Offset..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void InverseAcross(Matrix coefficients, Matrix samples, int rows)
    {
        if (bySample is not null)
        {
            Across(coefficients, byFrequency.Rows, samples, rows, Count, Length);
            return;
        }

        using var scratch = Halves(2 * rows, out var folded, out var part);
        foreach (var parity in parities)
        {
            for (int row = 0; row < rows; row++)
            {
                Folding.Gather(coefficients.Row(row, Count)[parity.Offset..], part.Row(row, parity.Frequencies));
            }

            MatrixProduct.Multiply(
                part, byFrequency.Rows.From(parity.Offset, step: 2), folded.From(parity.Direction > 0 ? 0 : rows), rows,
                parity.Frequencies, parity.Samples);
        }

        for (int row = 0; row < rows; row++)
        {
            Folding.Unfold(folded.Row(row, (Length + 1) / 2), folded.Row(rows + row, Length / 2), samples.Row(row, Length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Across(Matrix input, Matrix basis, Matrix output, int rows, int inputs, int outputs)
    {
        int stride = Matrix.Padded(outputs);
        if (stride == outputs)
        {
            MatrixProduct.Multiply(input, basis, output, rows, inputs, outputs);
            return;
        }

        using var scratch = new Scratch<float>(rows * stride);
        var padded = new Matrix(scratch.Span, stride);
        MatrixProduct.Multiply(input, basis, padded, rows, inputs, outputs);
        padded.CopyTo(output, rows, outputs);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Mirror<T>(Matrix samples, int rows, int columns)
        where T : struct, ILanes<T>
    {
        for (nint column = 0; column < columns; column += T.Count)
        {
            ref float top = ref samples[0, column];
            nint bottom = (rows - 1) * samples.Stride;
            for (nint upper = 0, lower = bottom; upper < lower; upper += samples.Stride, lower -= samples.Stride)
            {
                T above = T.Load(top, upper), below = T.Load(top, lower);
                (above + below).Store(ref top, upper);
                (above - below).Store(ref top, lower);
            }
        }
    }

    /// <summary>Room for rows of half the samples, and of half the frequencies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Scratch<float> Halves(int rows, out Matrix samples, out Matrix frequencies)
    {
        int sampleStride = Matrix.Staggered((Length + 1) / 2), frequencyStride = Matrix.Staggered((Count + 1) / 2);
        var scratch = new Scratch<float>(rows * (sampleStride + frequencyStride));
        samples = new(scratch.Span, sampleStride);
        frequencies = new(scratch.Span[(rows * sampleStride)..], frequencyStride);
        return scratch;
    }

    /// <summary>Puts the sum of each pair of mirrored rows in the upper one and their difference in the lower one.</summary>
    private void Mirror(Matrix samples, int columns)
    {
        if (WideLanes.IsSupported)
        {
            Mirror<WideLanes>(samples, Length, columns);
        }
        else
        {
            Mirror<PortableLanes>(samples, Length, columns);
        }
    }

    /// <summary>The even or the odd frequencies, and the half of the mirrored rows that they depend on.</summary>
    private sealed record Parity(int Offset, int Frequencies, int Samples, int FirstRow, int Direction, ConstantMatrix BySample)
    {
        public Matrix RowsIn(Matrix samples) => samples.From(FirstRow, step: Direction);
    }
}
