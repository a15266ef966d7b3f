namespace UPure.Workspaces;

/// <summary>A few images on their way through an attack and a defense, ready to draw.</summary>
/// <param name="Channels">1 or 3.</param>
/// <param name="Height">Rows of each image and spectrum.</param>
/// <param name="Width">Columns of each image and spectrum.</param>
/// <param name="Columns">
/// Those of <c>clean</c>, <c>poisoned</c>, <c>purified</c>, <c>trigger</c> and <c>residual</c> that apply.
/// </param>
public sealed record SamplePanel(int Channels, int Height, int Width, IReadOnlyList<PanelColumn> Columns);

/// <summary>
/// The same samples at one point of the way. <c>trigger</c> and <c>residual</c> are differences, ×4 around grey 128.
/// </summary>
/// <param name="Name">Which point.</param>
/// <param name="Images">Planar bytes of each sample.</param>
/// <param name="Spectrum">
/// One plane: the logarithm of the samples' RMS DCT coefficients, on one 0–255 scale for all columns.
/// </param>
public sealed record PanelColumn(string Name, IReadOnlyList<byte[]> Images, byte[] Spectrum);
