using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>Sums logged values on their device, so that a step never waits for a GPU.</summary>
internal sealed class CurveMeans : IDisposable
{
    private readonly OrderedDictionary<string, (Tensor Sum, int Count)> curves = [];

    public void Add(string name, Tensor value)
    {
        var (sum, count) = curves.TryGetValue(name, out var known)
            ? known
            : (zeros([], device: value.device).DetachFromDisposeScope(), 0);
        sum.add_(value.detach().reshape([]));
        curves[name] = (sum, count + 1);
    }

    /// <summary>Each curve's mean since the last call.</summary>
    public Dictionary<string, double> Take()
    {
        var means = new Dictionary<string, double>();
        foreach (var (name, (sum, count)) in curves.Where(curve => curve.Value.Count > 0).ToList())
        {
            means[name] = sum.item<float>() / (double)count;
            sum.zero_();
            curves[name] = (sum, 0);
        }

        return means;
    }

    public void Dispose()
    {
        foreach (var (sum, _) in curves.Values)
        {
            sum.Dispose();
        }
    }
}
