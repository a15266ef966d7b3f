using System.Text.Json;

namespace UPure.Devices.Tests;

/// <summary>A machine that upure is made to see, through its environment.</summary>
internal sealed class Machine(Grid grid)
{
    private readonly Dictionary<string, string> variables = [];

    public static string StandIns => Required("UPURE_TEST_STAND_INS", "the stand-ins for a GPU");

    /// <summary>What the stand-in libtorch was asked, a line for each operator or transfer.</summary>
    public string[] TorchCalls => File.ReadAllLines(grid["torch.log"]);

    public string DriverCalls => File.ReadAllText(grid["driver.log"]);

    public static string Required(string variable, string what)
    {
        string? value = Environment.GetEnvironmentVariable(variable);
        Assert.SkipWhen(value is null, $"Needs {variable} to name {what}; .ci/run sets that up.");
        return value!;
    }

    public Machine With(string variable, string value)
    {
        variables[variable] = value;
        return this;
    }

    public Machine WithCudaLibTorch() => With("UPURE_LIBTORCH", $"{StandIns}/libtorch").With("FAKE_LOG", grid["torch.log"]);

    public Machine WithDriver(string folder = "driver") => WithDriverIn($"{StandIns}/{folder}");

    /// <summary>The stand-in driver has one GPU, and the stand-in libtorch two.</summary>
    public Machine WithDriverOfTwoGpus() => WithDriverIn(Path.GetDirectoryName(Compile("two/libcuda.so", $$"""
        #define cuDeviceGetCount one
        #define cuDeviceGetAttribute shared
        #include "{{Repository.Shared("gpu-stand-ins/driver.c")}}"
        #undef cuDeviceGetCount
        #undef cuDeviceGetAttribute
        enum { PCI_BUS = 33 };
        int cuDeviceGetAttribute(int *value, int name, int gpu) { return name == PCI_BUS ? *value = gpu, 0 : shared(value, name, gpu); }
        int cuDeviceGetCount(int *count) { *count = 2; return 0; }
        """))!);

    public Machine WithOpenCL()
    {
        string root = Required("UPURE_TEST_OPENCL", "an environment with PoCL");
        return Add("LD_LIBRARY_PATH", $"{root}/lib").With("OCL_ICD_VENDORS", $"{root}/etc/OpenCL/vendors")
            .With("POCL_CACHE_DIR", grid["pocl"]);
    }

    /// <summary>These submit only to the private cluster of <c>.ci/slurm</c>, never to one that the machine belongs to.</summary>
    public Machine WithSlurm() => With("SLURM_CONF", Required("UPURE_TEST_SLURM_CONF", "the one-node Slurm's configuration"));

    public Machine WithHost(string variable, string value) => With("LD_PRELOAD", $"{StandIns}/host.so").With(variable, value);

    /// <summary>Puts a shell script before the program of its name.</summary>
    public Machine WithProgram(string name, string script)
    {
        grid.Write($"bin/{name}", $"#!/bin/sh\n{script}\n");
        Tool.Run("chmod", grid.Folder, ["+x", $"bin/{name}"]).Expect();
        return With("PATH", $"{grid["bin"]}:{Environment.GetEnvironmentVariable("PATH")}");
    }

    /// <summary>The path of a shared library made of this C.</summary>
    public string Compile(string library, string source)
    {
        grid.Write($"{library}.c", source);
        Tool.Run(Tool.Require("gcc"), grid.Folder, ["-shared", "-fPIC", $"{library}.c", "-o", library]).Expect();
        return grid[library];
    }

    public ToolResult Call(string program, params string[] arguments) => Tool.Run(program, grid.Folder, arguments, variables);

    public ToolResult UPure(params string[] arguments) => Call(Tool.UPure, arguments);

    public ToolResult Run(params string[] arguments) => UPure(["run", "grid.yaml", "--threads", "1", .. arguments]);

    public Tool Start(params string[] arguments) => Tool.Start(Tool.UPure, grid.Folder, arguments, variables);

    /// <summary>The doctor's findings as <c>state: detail</c>, by part.</summary>
    public Dictionary<string, string> Doctor(int exitCode, params string[] arguments) =>
        UPure(["doctor", "--format", "json", .. arguments]).Expect(exitCode).Json.EnumerateArray()
            .ToDictionary(row => $"{row.GetProperty("part")}", row => $"{row.GetProperty("state")}: {row.GetProperty("detail")}");

    /// <summary>Of each finished stage of a kind.</summary>
    public List<Dictionary<string, string>> Provenance(string kind) =>
    [
        .. Directory.GetDirectories(grid[".upure/stages"], $"{kind}-*")
            .Select(
                stage => grid.Json($"{stage}/result.json").GetProperty("provenance").Deserialize<Dictionary<string, string>>()!),
    ];

    private Machine WithDriverIn(string folder) => Add("LD_LIBRARY_PATH", folder).With("MOCK_LOG", grid["driver.log"]);

    private Machine Add(string variable, string folder) =>
        With(variable, variables.TryGetValue(variable, out string? before) ? $"{before}:{folder}" : folder);
}
