using System.ComponentModel;
using System.Runtime.InteropServices;

namespace UPure.Benchmarks;

internal static class Report
{
    /// <summary>
    /// Prints each figure as it is measured. The exit code is 1 if a group could not run; a missed target is only reported.
    /// </summary>
    public static int Print(Bench bench, IEnumerable<IGroup> groups)
    {
        int vectorBits = 32 * (WideLanes.IsSupported ? WideLanes.Count : PortableLanes.Count);
        Console.Write($"{Processor()}, {Environment.ProcessorCount} cores, {vectorBits}-bit vectors; ");
        Console.WriteLine($"{RuntimeInformation.OSDescription}; .NET {Environment.Version}.");
        Console.WriteLine(bench.IsQuick ? "A quick run: the figures mean nothing.\n" : "");
        Console.WriteLine("| Work | Ours | Peer | Ratio | Target |\n|---|---|---|---|---|");
        int exitCode = 0;
        foreach (var group in groups)
        {
            try
            {
                foreach (var figure in group.Run(bench))
                {
                    string verdict = bench.IsQuick ? "" : figure.IsMet switch { true => ": met", false => ": **missed**", null => "" };
                    Console.WriteLine($"| {figure.Work} | {figure.Ours} | {figure.Peer} | {figure.Ratio} | {figure.Target}{verdict} |");
                }
            }
            catch (Exception fault) when (fault is InvalidOperationException or Win32Exception)
            {
                Console.Error.WriteLine($"The group {group.Name} failed: {fault.Message}");
                exitCode = 1;
            }
        }

        if (bench.PeerVersions.Count > 0)
        {
            Console.WriteLine($"\nPeers: {string.Join(", ", bench.PeerVersions)}.");
        }

        return exitCode;
    }

    private static string Processor() =>
        (File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo") : [])
            .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1].Trim()
        ?? $"{RuntimeInformation.ProcessArchitecture}";
}
