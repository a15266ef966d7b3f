using System.CommandLine;
using System.Text;
using System.Text.Json;
using UPure.Onnx;
using UPure.Tracking;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>A job's final model as the folder that <c>mlflow.pyfunc.load_model</c> and the registry read.</summary>
internal static class MlflowModel
{
    private const string Folder = "model", GraphName = "model.onnx";

    private static readonly string[] Requirements = ["mlflow", "onnx", "onnxruntime"];

    public static Option<bool> Option { get; } = new("--log-models")
    {
        Description = "Also send each job's final model to MLflow, as ONNX with a signature",
    };

    /// <summary>What makes a job's files; null unless the user asks for them.</summary>
    public static Func<JobState, IEnumerable<Artifact>>? IfRequested(Invocation invocation) =>
        invocation.Arguments.GetValue(Option) ? job => Files(job.Record, invocation) : null;

    private static IEnumerable<Artifact> Files(JobRecord job, Invocation invocation)
    {
        if (Export(job, invocation) is not { } graph)
        {
            return [];
        }

        static Artifact Text(string name, string text) => new($"{Folder}/{name}", Encoding.UTF8.GetBytes(text + "\n"));
        return
        [
            new($"{Folder}/{GraphName}", graph),
            Text("requirements.txt", string.Join('\n', Requirements)),
            Text("python_env.yaml", "python: '3.12'\nbuild_dependencies: [pip]\ndependencies: ['-r requirements.txt']"),
            Text("conda.yaml", "name: model\nchannels: [conda-forge]\ndependencies: [python=3.12, pip, pip: [-r requirements.txt]]"),
            Text("MLmodel", Description(job)),
        ];
    }

    /// <summary>As JSON, which is YAML too, so that class names stay text.</summary>
    private static string Description(JobRecord job)
    {
        static string Tensor(string name, IEnumerable<int> sizes) => JsonSerializer.Serialize(new[]
        {
            new Dictionary<string, object>
            {
                ["name"] = name,
                ["type"] = "tensor",
                ["tensor-spec"] = new { dtype = "float32", shape = sizes.Prepend(-1) },
            },
        });

        return JsonSerializer.Serialize(new
        {
            artifact_path = Folder,
            flavors = new
            {
                onnx = new { data = GraphName, providers = (string[])["CUDAExecutionProvider", "CPUExecutionProvider"] },
                python_function = new
                {
                    loader_module = "mlflow.onnx",
                    data = GraphName,
                    python_version = "3.12",
                    env = new { conda = "conda.yaml", virtualenv = "python_env.yaml" },
                },
            },
            signature = new
            {
                inputs = Tensor(GraphWriter.InputName, job.Data.Shape!),
                outputs = Tensor(GraphWriter.OutputName, [job.Data.Classes.Count]),
            },
            metadata = new { classes = job.Data.Classes, job = job.Id },
        });
    }

    /// <summary>
    /// In a process of its own, since torch's generator and switches belong to the stage that may be running in ours.
    /// </summary>
    private static byte[]? Export(JobRecord job, Invocation invocation)
    {
        string folder = Directory.CreateTempSubdirectory("upure-model-").FullName, file = Path.Combine(folder, GraphName);
        try
        {
            string workspace = invocation.Arguments.GetRequiredValue(CommonOptions.Workspace);
            if (Self.Run(["export", job.Id, file, CommonOptions.Workspace.Name, workspace]) is { ExitCode: not 0 } failed)
            {
                invocation.Terminal.Warn($"MLflow gets no model of job {job.Id}. {failed.Error.Trim()}");
                return null;
            }

            return File.ReadAllBytes(file);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
