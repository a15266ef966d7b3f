using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>A network architecture.</summary>
public interface IModel
{
    /// <summary>Makes a new network on the CPU. The host has seeded torch's generator for the initial weights.</summary>
    Network Create(ImageShape shape, int classes);
}
