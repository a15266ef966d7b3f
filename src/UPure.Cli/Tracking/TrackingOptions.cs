using System.CommandLine;
using UPure.Imaging;
using UPure.Tracking;

namespace UPure.Cli;

internal static class TrackingOptions
{
    public static Option<string?> Uri { get; } = new("--tracking-uri")
    {
        Description = "The MLflow server, such as http://localhost:5000 or databricks; MLFLOW_TRACKING_URI if not given",
        HelpName = "URI",
    };

    /// <summary>Null if no server is named.</summary>
    public static TrackingSettings? Read(Invocation invocation)
    {
        try
        {
            return TrackingSettings.Read(invocation.Arguments.GetValue(Uri), Variable);
        }
        catch (TrackingException fault)
        {
            throw new InputException(fault.Message, fault);
        }
    }

    // A service or a batch job may have no HOME, and still a home.
    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name)
        ?? (name == "HOME" ? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) : null);
}
