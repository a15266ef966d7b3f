using UPure.Training;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>A training's last two checkpoints, so that damage to one costs one interval.</summary>
internal sealed class Checkpoints(StageContext stage)
{
    private readonly string latest = stage.Lease.Scratch("checkpoint");
    private readonly string previous = stage.Lease.Scratch("checkpoint.previous");

    public Checkpoint? Latest()
    {
        foreach (string path in new[] { latest, previous }.Where(File.Exists))
        {
            if (Checkpoint.Read(path) is { } checkpoint)
            {
                return checkpoint;
            }

            string fallback = path == latest && File.Exists(previous) ? "the one before it" : "the first step";
            stage.Observer.Warn($"the checkpoint {path} is truncated or damaged; going on from {fallback}, with the same result");
            File.Delete(path);
        }

        return null;
    }

    public void Save(Trainer trainer)
    {
        if (File.Exists(latest))
        {
            File.Move(latest, previous, overwrite: true);
        }

        AtomicFile.Write(latest, file => trainer.Save(file, stage.Seconds));
    }
}
