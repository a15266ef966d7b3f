using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>The orthonormal DCT-II's basis for an axis of up to 32,768 samples, read from one period of the cosine.</summary>
internal sealed class CosineBasis
{
    private readonly float[] period;
    private readonly float lowest;

    public CosineBasis(int length)
    {
        double scale = AxisTransform.Scale(length, 1);
        lowest = (float)AxisTransform.Scale(length, 0);
        period = new float[4 * length];
        for (int phase = 0; phase < period.Length; phase++)
        {
            period[phase] = (float)(scale * double.CosPi(phase / (2.0 * length)));
        }
    }

    public float this[int frequency, int sample] => frequency == 0 ? lowest : period[(2 * sample + 1) * frequency % period.Length];

    /// <summary>One frequency at the first samples.</summary>
    public void AlongSamples(int frequency, Span<float> values)
    {
        Walk(frequency, 2 * frequency, values);
        values[..(frequency == 0 ? values.Length : 0)].Fill(lowest);
    }

    /// <summary>Every <paramref name="step"/>th frequency from <paramref name="first"/> on, at one sample.</summary>
    public void AlongFrequencies(int sample, int first, int step, Span<float> values)
    {
        Walk((2 * sample + 1) * first, (2 * sample + 1) * step, values);
        values[..(first == 0 ? Math.Min(1, values.Length) : 0)].Fill(lowest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk(int phase, int step, Span<float> values)
    {
        float[] cosines = period;
        (phase, step) = (phase % cosines.Length, step % cosines.Length);
        foreach (ref float value in values)
        {
            value = cosines[phase];
            phase += step - cosines.Length;
            phase += (phase >> 31) & cosines.Length;
        }
    }
}
