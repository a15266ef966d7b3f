namespace UPure.Benchmarks;

/// <summary>A FixMatch step of torchvision's ResNet-18: as an ONNX graph with its batch norms, and in PyTorch itself.</summary>
internal sealed class ImportedStep : IGroup
{
    private const double MostOverhead = 1.15;

    public string Name => "imported";

    public IEnumerable<Figure> Run(Bench bench)
    {
        string file = bench.PathOf("resnet18.onnx");
        bench.Peer("export", "resnet18", file);
        var setting = new TrainingStep.Setting(
            "resnet18", Batch: bench.Scale(32, 2), Ratio: 3, Steps: bench.Scale(20, 10), MultiplyAdds: 37.0e6)
        {
            Ours = $"{{ use: onnx, file: '{file}' }}",
        };
        var (ours, theirs) = TrainingStep.Time(bench, setting, compiled: false);
        yield return new(
            $"A FixMatch step of an imported ResNet-18, {setting.Images} images of 32×32",
            Figure.Time(ours),
            $"{Figure.Time(theirs)}, PyTorch",
            $"{theirs / ours:F2}×",
            $"{1 / MostOverhead:F2}×",
            ours <= MostOverhead * theirs);
    }
}
