namespace UPure.Imaging;

/// <summary>
/// Changes the DCT coefficients of one channel in place. Many threads call it at once, each with another image.
/// </summary>
/// <param name="coefficients">Those of the region, row after row from the top, each row from the left.</param>
/// <param name="channel">Which channel they belong to; an image's channels come in order.</param>
/// <param name="random">The image's own stream: the only source of randomness that keeps results repeatable.</param>
public delegate void CoefficientEdit(Span<float> coefficients, int channel, RandomStream random);
