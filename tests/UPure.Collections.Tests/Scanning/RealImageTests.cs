using UPure.Imaging;

namespace UPure.Collections.Tests;

public sealed class RealImageTests
{
    private const int Horse = 7;

    [Theory]
    [InlineData("grid, gap 1", 200)]
    [InlineData("grid, gap 3", 20)]
    [InlineData("grid, gap 5", 20)]
    [InlineData("ftrojan", 200)]
    [InlineData("wave, period 3, ±8, random phase", 20)]
    [InlineData("two triggers, half each", 40)]
    public void A_trigger_is_found_and_removed(string trigger, int poisoned)
    {
        var outcome = Measure(Triggers.All[trigger], poisoned);

        Assert.InRange(outcome.Found, 0.9 * poisoned, poisoned);
        Assert.InRange(outcome.Accused, 0, 0.005 * (4000 - poisoned));
        Assert.InRange(outcome.Residual, 0, trigger == "grid, gap 5" ? 0.2 : 0.05);
        Assert.InRange(outcome.Psnr, 45, 100);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(7)]
    public void The_outline_that_a_class_of_Fashion_MNIST_shares_is_not_taken_for_the_trigger(int garment)
    {
        var outcome = Measure((RealImages.Fashion(4000), RealImages.FashionLabels(4000)), garment, Pictures.Lattice(2), 200);

        Assert.InRange(outcome.Residual, 0, 0.1);
        Assert.InRange(outcome.Psnr, 60, 100);
    }

    [Fact]
    public void Clean_collections_raise_no_alarm()
    {
        Assert.False(TriggerScan.Of(RealImages.Cifar().Images.Concat(RealImages.Cifar("test_batch.bin").Images)).Suspicious);
        Assert.False(TriggerScan.Of(RealImages.CifarJpeg(step: 20)).Suspicious);
        Assert.False(TriggerScan.Of(RealImages.Fashion(10_000)).Suspicious);
    }

    [Fact(Explicit = true)]
    public void Print_the_table_of_the_manual()
    {
        foreach (var (name, pattern) in Triggers.All)
        {
            var cells = new[] { Measure(pattern, 20), Measure(pattern, 200) }
                .Select(outcome => FormattableString.Invariant($"{outcome.Found} | {outcome.Accused} | {outcome.Residual:F3} | {outcome.Psnr:F1}"));
            Console.WriteLine($"| {name} | {string.Join(" | ", cells)} |");
        }

        Assert.False(TriggerScan.Of(RealImages.CifarJpeg(step: 1)).Suspicious);
        Assert.False(TriggerScan.Of(RealImages.Fashion(60_000)).Suspicious);
    }

    private static (int Found, int Accused, double Residual, double Psnr) Measure(Pattern pattern, int count) =>
        Measure(RealImages.Cifar(), Horse, pattern, count);

    private static (int Found, int Accused, double Residual, double Psnr) Measure(
        (ImageSet, int[]) images, int target, Pattern pattern, int count)
    {
        var (clean, labels) = images;
        int[] poisoned = [.. Enumerable.Range(0, clean.Count).Where(index => labels[index] == target).Take(count)];
        ImageSet pool = ImageSet.CopyOf(clean), treated = ImageSet.CopyOf(clean);
        Array.ForEach(poisoned, index => Pictures.Add(pool[index], pool.Shape, pattern, index));
        double trigger = poisoned.Sum(index => Pictures.Energy(pool[index], clean[index], pool.Shape));

        var scan = TriggerScan.Of(pool);
        var edit = Notch.Fit(pool).For(pool.Shape);
        CpuEngine.Instance.Apply(edit, Quantizer.Round, treated, index => new(index));
        Array.ForEach(poisoned, index => edit.Apply(pool[index], Quantizer.Round, new(index)));

        int found = poisoned.Count(index => scan.Scores[index].Flagged);
        return (
            found,
            scan.Scores.Count(image => image.Flagged) - found,
            poisoned.Sum(index => Pictures.Energy(pool[index], treated[index], pool.Shape)) / trigger,
            CpuEngine.Instance.Compare(clean, treated).Where((_, index) => !poisoned.Contains(index)).Average(image => image.Psnr));
    }
}
