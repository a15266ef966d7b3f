using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>
/// Gives each stage, once what it needs is there, to the next free slot: first those that only read off figures, then those
/// with the most work still behind them, and otherwise in the plan's order.
/// </summary>
internal sealed class Scheduler
{
    private static readonly TimeSpan BusyPause = TimeSpan.FromMilliseconds(250);
    private readonly object gate = new();
    private readonly PriorityQueue<Stage, (double Urgency, int Order)> ready = new();
    private readonly Dictionary<StageId, int> order;
    private readonly ILookup<StageId, Stage> dependents;
    private readonly Dictionary<StageId, int> awaited;
    private readonly Dictionary<StageId, double> workAhead = [];
    private readonly List<Stage> busy = [];
    private int running;

    /// <param name="stages">The unfinished stages.</param>
    public Scheduler(IReadOnlyList<Stage> stages)
    {
        order = stages.Index().ToDictionary(stage => stage.Item.Id, stage => stage.Index);
        dependents = stages.SelectMany(stage => stage.Needs, (stage, input) => (stage, input))
            .ToLookup(edge => edge.input, edge => edge.stage);
        awaited = stages.ToDictionary(stage => stage.Id, stage => stage.Needs.Count(order.ContainsKey));
        foreach (var stage in stages.Reverse())
        {
            workAhead[stage.Id] = stage.Work + dependents[stage.Id].Select(next => workAhead[next.Id]).DefaultIfEmpty().Max();
        }

        Release(stages.Where(stage => awaited[stage.Id] == 0));
    }

    public int Running => Volatile.Read(ref running);

    /// <summary>One slot's work: returns when no stage is left that could run. What follows a failed stage never does.</summary>
    public void Serve(Func<Stage, StageOutcome> run, CancellationToken cancellation)
    {
        while (Take(cancellation) is { } stage)
        {
            var outcome = StageOutcome.Failed;
            try
            {
                outcome = run(stage);
            }
            finally
            {
                Return(stage, outcome);
            }
        }
    }

    private Stage? Take(CancellationToken cancellation)
    {
        lock (gate)
        {
            while (ready.Count == 0 && running + busy.Count > 0 && !cancellation.IsCancellationRequested)
            {
                if (!Monitor.Wait(gate, BusyPause))
                {
                    Release(busy);
                    busy.Clear();
                }
            }

            var stage = ready.Count == 0 || cancellation.IsCancellationRequested ? null : ready.Dequeue();
            running += stage is null ? 0 : 1;
            return stage;
        }
    }

    private void Return(Stage stage, StageOutcome outcome)
    {
        lock (gate)
        {
            running--;
            if (outcome == StageOutcome.Busy)
            {
                busy.Add(stage);
                return;
            }

            Release(outcome == StageOutcome.Finished ? dependents[stage.Id].Where(next => --awaited[next.Id] == 0) : []);
            Monitor.PulseAll(gate);
        }
    }

    private void Release(IEnumerable<Stage> stages) => ready.EnqueueRange(stages.Select(
        stage => (stage, (workAhead[stage.Id] == 0 ? double.NegativeInfinity : -workAhead[stage.Id], order[stage.Id]))));
}
