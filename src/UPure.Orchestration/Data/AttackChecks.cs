using UPure.Exchange;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Orchestration;

/// <summary>Tries an attack's files before any job starts, and says what may be a mistake.</summary>
internal static class AttackChecks
{
    // The largest patches of the literature cover a quarter of the image.
    private const double MostCovered = 0.9;

    public static string? Doubt(Job job, DataFacts data, IServiceProvider services) => job.Attack switch
    {
        { } files when files.Is<IChoosesVictims>() => OtherTarget((string)files.Options["path"], job.Poison!, data),
        { } trigger when trigger.Is<IAttack>() && trigger.Options.GetValueOrDefault("image") is string picture
            && trigger.Plugin.Fingerprint.Length == 0 =>
            Covers(trigger.Create<IAttack>(services), Path.GetFileName(picture), data.Shape),
        _ => null,
    };

    private static string? OtherTarget(string path, PoisonOptions poison, DataFacts data)
    {
        var file = new AttackFile(path, data.TrainCounts.Sum() + data.Unlabeled);
        int? target = poison.TargetIn(data.Classes);
        file.Check(data.Shape);
        return file.Target is { } stated && stated != target
            ? $"{Path.GetFileName(path)} aims at class {stated}, and attack.target is {poison.Target}. " +
                $"Set it to {stated}, or ASR means nothing."
            : null;
    }

    /// <summary>
    /// A trigger that makes a black and a white image alike leaves nothing of any image, and then ASR needs no backdoor.
    /// </summary>
    private static string? Covers(IAttack attack, string picture, ImageShape shape)
    {
        var images = new ImageSet(shape, 2);
        images[1].Fill(byte.MaxValue);
        images.EditEach(attack.CreateTrigger(shape, new RandomStream(0)), _ => new RandomStream(0));
        double covered = Enumerable.Range(0, shape.Size).Average(place => images[0][place] == images[1][place] ? 1 : 0);
        return covered < MostCovered ? null
            : $"{picture} covers {covered * 100:F0}% of each image, so ASR tells nothing of a backdoor. " +
                "Set attack.mask to its mask, or attack.black=transparent if its black ground is meant to show the image.";
    }
}
