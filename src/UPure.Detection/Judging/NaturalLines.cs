using System.Numerics.Tensors;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Templates that unrelated images share by nature: horizons, and what JPEG does to every block alike.</summary>
internal static class NaturalLines
{
    // In pixels. Colour is stored at half the size, so its blocks are twice as large.
    private const int LumaBlock = 8, ColourBlock = 16;

    public static bool Explain(sbyte[] template, SketchedView sketches, FindingKind kind)
    {
        var (height, width) = (sketches.Sketcher.Height, sketches.Sketcher.Width);
        float[] values = [.. template.Take(sketches.Values).Select(value => (float)value)];
        float energy = TensorPrimitives.SumOfSquares<float>(values);
        if (sketches.Sketcher is ColourResiduals && RepeatingEnergy(values, height, width) > Thresholds.JpegBlockShare * energy)
        {
            return true;
        }

        // The sums of each plane's rows and columns.
        int planes = sketches.Values / (height * width);
        float[] rows = new float[planes * height], columns = new float[planes * width];
        for (int at = 0; at < values.Length; at++)
        {
            int plane = at / (height * width);
            rows[at / width % height * planes + plane] += values[at] / MathF.Sqrt(width);
            columns[at % width * planes + plane] += values[at] / MathF.Sqrt(height);
        }

        float inRows = TensorPrimitives.SumOfSquares<float>(rows), inColumns = TensorPrimitives.SumOfSquares<float>(columns);
        float[] lines = inRows > inColumns ? rows : columns;
        float share = (inRows + inColumns) / energy, power = Math.Max(inRows, inColumns);
        float least = kind == FindingKind.Watermark ? Thresholds.LineShareOfLettering : Thresholds.LineShare;

        // Stripes fill the image. A horizon leaves a quarter of it nearly empty.
        bool isHorizon = share > least && Enumerable.Range(0, 4).Min(QuarterOf) < 0.1f * power;
        bool areBlockSteps = share > 1.5f * least && sketches.View.IsOwnSize
            && lines.Where((_, at) => (at / planes + 1) % LumaBlock < 3).Sum(line => line * line) > 0.8f * power;
        return isHorizon || areBlockSteps;

        float QuarterOf(int quarter) =>
            TensorPrimitives.SumOfSquares<float>(lines.AsSpan(quarter * lines.Length / 4, lines.Length / 4));
    }

    // The energy of the part that is the same in every block, less what chance gives.
    private static float RepeatingEnergy(float[] values, int height, int width)
    {
        var cells = new (float Sum, float Squares, int Count)[values.Length / (height * width) * ColourBlock * ColourBlock];
        for (int at = 0; at < values.Length; at++)
        {
            int plane = at / (height * width), row = at / width % height % ColourBlock, column = at % width % ColourBlock;
            ref var cell = ref cells[(plane * ColourBlock + row) * ColourBlock + column];
            cell = (cell.Sum + values[at], cell.Squares + values[at] * values[at], cell.Count + 1);
        }

        return cells.Where(cell => cell.Count > 1).Sum(cell => (cell.Sum * cell.Sum - cell.Squares) / (cell.Count - 1));
    }
}
