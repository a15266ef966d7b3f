namespace UPure.Plugins.Tests.Algorithms;

/// <summary>Fixed logits, and the papers' arithmetic in plain doubles.</summary>
internal static class Reference
{
    public static readonly double[][] Labeled = [[2, 0.5, -1], [0.1, 0.3, 0.2]];
    public static readonly int[] Labels = [0, 2];

    // Confidences: 0.976, 0.867, 0.391 and 0.997, for the classes 0, 1, 2 and 0.
    public static readonly double[][] Weak = [[4, 0, -1], [0, 2.5, -0.1], [0.1, 0, 0.3], [6, -1, 0]];
    public static readonly double[][] OtherWeak = [[1, 2, 0], [-1, 0.4, 3], [0.5, 0.2, 0.1], [0, 0.7, -0.7]];
    public static readonly double[][] Strong = [[1, 0.2, -0.4], [0.3, 0.9, 1.1], [-0.5, 0.6, 0], [0, 1.5, 0.5]];
    public static readonly double[][] OtherStrong = [[0, 1, 1], [2, -1, 0.3], [0.4, 0.4, 0.9], [1.2, 0, -2]];

    public static double LabeledLoss => MeanCrossEntropy(Labeled, [.. Labels.Select(OneHot)]);

    public static double[] Softmax(double[] logits) => Normalize(logits.Select(Math.Exp));

    public static double[] Normalize(IEnumerable<double> values)
    {
        double[] all = [.. values];
        return [.. all.Select(value => value / all.Sum())];
    }

    public static double[] OneHot(int label) => [.. Enumerable.Range(0, 3).Select(index => index == label ? 1.0 : 0)];

    public static int ArgMax(double[] values) => Array.IndexOf(values, values.Max());

    public static double[] Mean(IEnumerable<double[]> rows) =>
        [.. Enumerable.Range(0, 3).Select(column => rows.Average(row => row[column]))];

    public static double[] Blend(double[] first, double[] second, double weight) =>
        [.. first.Zip(second, (a, b) => weight * a + (1 - weight) * b)];

    public static double[] Align(double[] prediction, double[] target, double[] seen) =>
        Normalize(prediction.Select((value, index) => value * (target[index] + 1e-6) / (seen[index] + 1e-6)));

    public static double CrossEntropy(double[] logits, double[] target) =>
        -Softmax(logits).Zip(target, (probability, wanted) => wanted * Math.Log(probability)).Sum();

    public static double MeanCrossEntropy(double[][] logits, double[][] targets) => logits.Zip(targets, CrossEntropy).Average();

    /// <summary>The weighted loss of <see cref="Strong"/> against the pseudo-labels of <paramref name="weak"/>.</summary>
    public static double PseudoLabelLoss(double[][] weak, params double[] weights) =>
        weights.Select((weight, row) => weight * CrossEntropy(Strong[row], OneHot(ArgMax(weak[row])))).Average();
}
