namespace UPure.Imaging.Gpu;

/// <summary>A device that can run the image kernels.</summary>
/// <param name="Id">What users call it: <c>cuda:N</c> or <c>opencl:N</c>.</param>
/// <param name="Name">What its driver calls it.</param>
public sealed record GpuDevice(string Id, string Name);
