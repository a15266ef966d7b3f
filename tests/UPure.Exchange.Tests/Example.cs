using UPure.Workspaces;

namespace UPure.Exchange.Tests;

/// <summary>The shipped grid of experiments/python, shortened, and run when a test first asks for it.</summary>
public sealed class Example : IDisposable
{
    private readonly Lab lab = new();
    private bool hasRun;

    internal static string[] Run { get; } = ["run", "grid.yaml", "training.steps=60", "--devices", "cpu", "--slots", "1"];

    internal Lab Lab
    {
        get
        {
            if (!hasRun)
            {
                foreach (string file in Directory.GetFiles(Repository.PathOf("experiments/python")))
                {
                    File.Copy(file, lab.Folder[Path.GetFileName(file)], overwrite: true);
                }

                lab.RunPython("prepare.py");
                lab.Run(Run).Expect();
                hasRun = true;
            }

            return lab;
        }
    }

    /// <summary>The first job with this value for a key.</summary>
    internal JobState Job(string key, string value) =>
        Lab.Jobs().First(job => job.Params.TryGetValue(key, out var given) && given.ToString() == value);

    public void Dispose() => lab.Dispose();
}
