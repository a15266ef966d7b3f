using UPure.Tracking;

namespace UPure.Cli;

/// <summary>The pictures, tables and report that MLflow's runs carry.</summary>
internal static class RunArtifacts
{
    public static Renderers Renderers { get; } = new(_ => [], (_, _) => []);
}
