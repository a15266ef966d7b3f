using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// The DCT of a short axis as a product with its basis. Even frequencies are symmetric about the middle and odd ones
/// antisymmetric, so going down they need only the sums, or the differences, of mirrored rows: half the work.
/// </summary>
internal sealed class DenseTransform : AxisTransform
{
    private readonly ConstantMatrix byFrequency;
    private readonly ConstantMatrix bySample;
    private readonly Parity[] parities;

    public DenseTransform(int length, int count)
        : base(length, count)
    {
        var basis = Basis(length);
        byFrequency = new(count, length, (frequency, sample) => basis(First + frequency, sample));
        bySample = new(length, count, (sample, frequency) => basis(First + frequency, sample));
        parities = [ParityOf(First % 2, (length + 1) / 2, 0, 1), ParityOf(1 - First % 2, length / 2, length - 1, -1)];

        Parity ParityOf(int offset, int samples, int firstRow, int direction)
        {
            int frequencies = (count - offset + 1) / 2;
            ConstantMatrix half = new(samples, frequencies, (sample, frequency) => basis(First + offset + 2 * frequency, sample));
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

    public override void ForwardAcross(Matrix samples, Matrix coefficients, int rows) =>
        Across(samples, bySample.Rows, coefficients, rows, Length, Count);

    public override void InverseAcross(Matrix coefficients, Matrix samples, int rows) =>
        Across(coefficients, byFrequency.Rows, samples, rows, Count, Length);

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
