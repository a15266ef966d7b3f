namespace UPure.Orchestration;

/// <summary>A place for one stage at a time.</summary>
public sealed record Slot(string Device, int Threads)
{
    private const long MemoryPerCpuWorker = 4L << 30;

    /// <summary>
    /// One slot for each GPU. On the CPU, several trainings on few threads each beat one on many, so there is a slot for each
    /// training that cores and memory have room for. It counts finished trainings too, so that a rerun keeps its thread count.
    /// </summary>
    public static IReadOnlyList<Slot> Divide(IReadOnlyList<string> devices, int trainings, int? slotsPerDevice, int? threads)
    {
        int cores = Environment.ProcessorCount;
        long room = Math.Min(cores / (threads ?? 1), GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / MemoryPerCpuWorker);
        int SlotsOn(string device) => slotsPerDevice ?? (device == Devices.Cpu ? (int)Math.Max(1, Math.Min(trainings, room)) : 1);

        string[] places = trainings == 0
            ? [devices[0]]
            : [.. devices.SelectMany(device => Enumerable.Repeat(device, SlotsOn(device)))];
        return [.. places.Select(device => new Slot(device, threads ?? Math.Max(1, cores / places.Length)))];
    }
}
