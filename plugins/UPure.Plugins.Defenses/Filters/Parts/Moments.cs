using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>Second moments of the rows of a matrix. The moments are in double precision, and the rows in single.</summary>
internal static class Moments
{
    /// <summary>The sum of zzᵀ over the rows z.</summary>
    public static Tensor Scatter(Tensor rows) => rows.t().matmul(rows).to(ScalarType.Float64);

    /// <summary>The mean of zzᵀ over the rows z; 0 if there are none.</summary>
    public static Tensor Second(Tensor rows) => Scatter(rows) / Math.Max(1, rows.size(0));

    /// <summary>Ledoit and Wolf (2004): the covariance of centred rows, drawn toward a multiple of I as far as it is noise.</summary>
    public static Tensor LedoitWolf(Tensor centred)
    {
        var sample = Second(centred);
        var target = sample.diagonal().mean() * eye(centred.size(1), dtype: ScalarType.Float64);
        var noise = (centred.square().sum(dim: 1).square().mean() - sample.square().sum()) / centred.size(0);
        var shrinkage = (noise / (sample - target).square().sum().clamp_min(1e-30)).clamp(0, 1);
        return (1 - shrinkage) * sample + shrinkage * target;
    }

    /// <summary>The matrix that turns rows with this second moment into rows with I.</summary>
    public static Tensor Whitening(Tensor moment)
    {
        var (variances, axes) = linalg.eigh(moment, 'L');
        return (axes / variances.clamp_min(1e-6).sqrt()).to(ScalarType.Float32);
    }
}
