namespace UPure.Imaging;

/// <summary>Changes one image in place. Many threads call it at once, each with another image.</summary>
/// <param name="image">Planar bytes; see <see cref="ImageShape"/>.</param>
/// <param name="random">This image's own stream: the only source of randomness that keeps results repeatable.</param>
public delegate void ImageEdit(Span<byte> image, RandomStream random);
