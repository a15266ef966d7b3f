using System.Runtime.InteropServices;
using System.Security.Cryptography;
using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk.Testing;

/// <summary>A digest of all that a plugin put out.</summary>
internal sealed class Outcome : IDisposable
{
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    public static string DigestOf(Action<Outcome> add)
    {
        using var outcome = new Outcome();
        add(outcome);
        return Convert.ToHexString(outcome.hash.GetCurrentHash());
    }

    public Outcome Add(IReadOnlyImageSet images)
    {
        for (int index = 0; index < images.Count; index++)
        {
            hash.AppendData(images[index]);
        }

        return this;
    }

    public Outcome Add(LabeledImages labeled)
    {
        hash.AppendData(MemoryMarshal.AsBytes<int>([.. labeled.Labels]));
        return Add(labeled.Images);
    }

    public Outcome Add(params IEnumerable<Tensor> tensors)
    {
        using var scope = NewDisposeScope();
        foreach (var tensor in tensors)
        {
            hash.AppendData(tensor.detach().flatten().contiguous().bytes);
        }

        return this;
    }

    public Outcome Add(byte[] bytes)
    {
        hash.AppendData(bytes);
        return this;
    }

    public Outcome Add(double[] numbers) => Add(MemoryMarshal.AsBytes(numbers.AsSpan()).ToArray());

    public void Report(string name, double value)
    {
        hash.AppendData(MemoryMarshal.AsBytes(name.AsSpan()));
        hash.AppendData(BitConverter.GetBytes(value));
    }

    public void Dispose() => hash.Dispose();
}
