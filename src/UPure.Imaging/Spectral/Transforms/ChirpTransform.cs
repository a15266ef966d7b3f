using System.Numerics;
using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// The DCT of a long axis of any length in n log n time (Bluestein, 1970). Since (2n + 1)k = n² + (k² + k) − (k − n)², the sum
/// over cos(π(2n + 1)k / 2N) is the real part of a convolution with a chirp, between two multiplications by chirps.
/// </summary>
internal sealed class ChirpTransform : AxisTransform
{
    private readonly Complex[] sampleChirp;
    private readonly Complex[] frequencyChirp;
    private readonly Convolution toFrequencies;
    private readonly Convolution toSamples;

    public ChirpTransform(int length, int count)
        : base(length, count)
    {
        sampleChirp = [.. Enumerable.Range(0, length).Select(n => Chirp((long)n * n))];
        frequencyChirp = [.. Enumerable.Range(First, count).Select(k => Scale(length, k) * Chirp((long)k * k + k))];
        toFrequencies = new(length, count, lag => Chirp(-(long)(lag + First) * (lag + First)));
        toSamples = new(count, length, lag => Chirp(-(long)(lag - First) * (lag - First)));

        Complex Chirp(long phase) => Complex.FromPolarCoordinates(1, Math.PI * (phase % (4L * length)) / (2.0 * length));
    }

    public override void ForwardDown(Matrix samples, Matrix coefficients, int columns) =>
        Run(Signals.Columns(samples), sampleChirp, toFrequencies, frequencyChirp, Signals.Columns(coefficients), columns);

    public override void InverseDown(Matrix coefficients, Matrix samples, int columns) =>
        Run(Signals.Columns(coefficients), frequencyChirp, toSamples, sampleChirp, Signals.Columns(samples), columns);

    public override void ForwardAcross(Matrix samples, Matrix coefficients, int rows) =>
        Run(Signals.Rows(samples), sampleChirp, toFrequencies, frequencyChirp, Signals.Rows(coefficients), rows);

    public override void InverseAcross(Matrix coefficients, Matrix samples, int rows) =>
        Run(Signals.Rows(coefficients), frequencyChirp, toSamples, sampleChirp, Signals.Rows(samples), rows);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run(
        Signals input, Complex[] before, Convolution convolution, Complex[] after, Signals output, int signals)
    {
        using var scratch = new Scratch<ComplexLanes>(convolution.Size);
        var work = scratch.Span;
        for (int first = 0; first < signals; first += Vector<float>.Count)
        {
            int lanes = Math.Min(Vector<float>.Count, signals - first);
            for (int index = 0; index < before.Length; index++)
            {
                var values = input.Read(first, lanes, index);
                work[index] = new(values * (float)before[index].Real, values * (float)before[index].Imaginary);
            }

            work[before.Length..].Clear();
            convolution.Apply(work);
            for (int index = 0; index < after.Length; index++)
            {
                var turned = work[index].Times((float)after[index].Real, (float)after[index].Imaginary);
                output.Write(first, lanes, index, turned.Real);
            }
        }
    }

    /// <summary>The rows or the columns of a matrix, one in each lane.</summary>
    private readonly ref struct Signals(Matrix matrix, bool areRows)
    {
        private readonly Matrix matrix = matrix;

        public static Signals Rows(Matrix matrix) => new(matrix, areRows: true);

        public static Signals Columns(Matrix matrix) => new(matrix, areRows: false);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> Read(int first, int lanes, int index)
        {
            if (!areRows)
            {
                return Vector.LoadUnsafe(ref matrix[index, first]);
            }

            Vector<float> values = default;
            for (int lane = 0; lane < lanes; lane++)
            {
                Unsafe.Add(ref Unsafe.As<Vector<float>, float>(ref values), lane) = matrix[first + lane, index];
            }

            return values;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Write(int first, int lanes, int index, Vector<float> values)
        {
            if (!areRows)
            {
                values.StoreUnsafe(ref matrix[index, first]);
                return;
            }

            for (int lane = 0; lane < lanes; lane++)
            {
                matrix[first + lane, index] = values[lane];
            }
        }
    }
}
