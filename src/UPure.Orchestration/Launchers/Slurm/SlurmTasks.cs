using System.Globalization;
using UPure.Experiments;
using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>
/// Runs numbered tasks that need no GPU as job arrays, and waits for them. Jobs are found by their names, so a command that was
/// stopped takes up those that are still in the queue.
/// </summary>
/// <param name="folder">For logs and lists of tasks. Its name is a part of each job's.</param>
/// <param name="worker">Is started with <c>--slurm-job NAME</c>, and calls <see cref="Work"/>.</param>
/// <param name="options">What to ask of the cluster.</param>
/// <param name="observer">Hears of progress.</param>
public sealed class SlurmTasks(string folder, WorkerCommandLine worker, SlurmOptions options, IWorkObserver observer)
{
    private const int MostAttempts = 3, LargestArray = 1000;
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(0.5), LongestPause = TimeSpan.FromSeconds(20);

    private readonly Sbatch sbatch = new(Path.Join(folder, "job-\0.log"), worker, options);

    /// <summary>
    /// A job's side: does its task. A fault of the input is left for the waiting command, since no new job would help.
    /// </summary>
    public static void Work(string folder, string name, Action<string, int> work)
    {
        string[] words = File.ReadAllText(Path.Join(folder, name)).Split(' ');
        int element = int.Parse(Environment.GetEnvironmentVariable("SLURM_ARRAY_TASK_ID") ?? "0", CultureInfo.InvariantCulture);
        var (step, task) = (words[0], int.Parse(words[1 + (words.Length > 2 ? element : 0)], CultureInfo.InvariantCulture));
        try
        {
            work(step, task);
        }
        catch (InputException fault)
        {
            File.WriteAllText(FaultPath(folder, step, task), fault.Message);
            throw;
        }
    }

    /// <summary>Returns when each task of a step is done. One whose job ends without that is submitted again.</summary>
    /// <exception cref="InputException">Slurm refuses the jobs, or a task's input is bad.</exception>
    /// <exception cref="IOException">A task's jobs keep ending.</exception>
    public void Run(string step, int count, Func<int, bool> isDone, CancellationToken cancellation)
    {
        string prefix = $"upure-{Path.GetFileName(folder)}-{step}-", title = $"Slurm jobs to {step.Split('.')[0]}";
        var (left, attempts) = (Enumerable.Range(0, count).Where(task => !isDone(task)).ToList(), new int[count]);
        for (var pause = ShortestPause; left.Count > 0; pause = 1.05 * pause < LongestPause ? 1.05 * pause : LongestPause)
        {
            // The queue first: a job that has left it has written all that it will.
            var queued = Queued(prefix);
            left.RemoveAll(task => isDone(task));
            var idle = left.FindAll(task => !queued.Contains(task));
            idle.ForEach(task => CheckAgain(step, task, attempts[task]));
            Submit(prefix, step, idle).ForEach(task => attempts[task]++);
            observer.Report(new(title, count - left.Count, count));
            cancellation.WaitHandle.WaitOne(left.Count > 0 ? pause : TimeSpan.Zero);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private static string FaultPath(string folder, string step, int task) => Path.Join(folder, $"{step}-{task}.fault");

    private void CheckAgain(string step, int task, int attempts)
    {
        string path = FaultPath(folder, step, task);
        string? fault = File.Exists(path) ? File.ReadAllText(path) : null;
        File.Delete(path);
        if (attempts > 0 && fault is not null)
        {
            throw new InputException(fault);
        }

        if (attempts >= MostAttempts)
        {
            throw new IOException(
                $"{MostAttempts} jobs for task {task} of the step '{step}' ended without a result. Their logs are in {folder}. " +
                "If they ran out of memory or time, raise that with --slurm. The same command goes on from here.");
        }

        if (attempts > 0)
        {
            observer.Warn($"The job for task {task} of the step '{step}' ended without a result, and is submitted again.");
        }
    }

    private HashSet<int> Queued(string prefix) =>
    [
        .. from job in (sbatch.Clusters ?? "").Split(',').SelectMany(SlurmJobs.JobsOn)
           where job.Name.StartsWith(prefix, StringComparison.Ordinal) && File.Exists(Path.Join(folder, job.Name))
           select int.Parse(
               File.ReadAllText(Path.Join(folder, job.Name)).Split(' ')[1 + job.Index], CultureInfo.InvariantCulture),
    ];

    // Slurm takes an array whole or not at all, so a refused one is halved. What finds no room waits for the next round.
    private List<int> Submit(string prefix, string step, List<int> tasks)
    {
        int taken = 0;
        for (int size = LargestArray; taken < tasks.Count && size > 0;)
        {
            var part = tasks.GetRange(taken, Math.Min(size, tasks.Count - taken));
            string name = prefix + Path.GetFileNameWithoutExtension(Path.GetRandomFileName());
            File.WriteAllText(Path.Join(folder, name), $"{step} {string.Join(' ', part)}");
            bool fits = sbatch.TrySubmit(name, new(Gpu: false, Long: true), part.Count, []) is not null;
            (taken, size) = fits ? (taken + part.Count, size) : (taken, part.Count / 2);
        }

        return tasks.GetRange(0, taken);
    }
}
