using System.Text.Json;

namespace UPure.Devices.Tests;

/// <summary>On the stand-in libtorch, which shows placement and calls, and nothing of a real GPU's speed or numbers.</summary>
public class TrainingTests
{
    private static readonly string[] Lengths = ["steps", "epochs", "teacher_epochs", "rounds", "iterations", "overlays"];
    private static readonly Lazy<JsonElement> Catalog = new(() => Tool.RunUPure("/", "plugins", "--format", "json").Expect().Json);

    [Fact]
    public void Every_defense_and_attack_runs_on_the_second_GPU_and_never_in_the_image_kernels_context()
    {
        using var grid = new Grid($$"""
            matrix: { defense: [{{Plugins("defense")}}] }
            include: [{{string.Join(", ", Plugins("attack").Split(",\n").Select(attack => $"{{ attack: {attack} }}"))}}]
            rules: [{ when: { defense: trusted-outliers }, set: { dataset.labels: 40 } }]
            """);
        var machine = new Machine(grid).WithCudaLibTorch().WithDriverOfTwoGpus();

        machine.Run("--devices", "cuda:1", "dataset.size=32", "training.steps=2", "attack.rate=0.05").Expect();

        Assert.Contains("launch", machine.DriverCalls);
        Assert.DoesNotContain(machine.TorchCalls, call => !call.Contains(" ctx=0 ", StringComparison.Ordinal));
        Assert.All(machine.Provenance("train").Concat(machine.Provenance("repair")), facts => Assert.Equal(
            "cuda:1", facts["torch_device"]));
        Assert.True(machine.Provenance("repair").Count >= 4);
    }

    [Fact]
    public void No_algorithm_waits_for_the_device_in_an_ordinary_step_and_each_gives_the_CPUs_model()
    {
        using var grid = new Grid($$"""
            matrix: { algorithm: [{{Plugins("algorithm")}}] }
            include: [{ defense: { use: invalidator, first_stage: 0.5 } }]
            """);
        var machine = new Machine(grid).WithCudaLibTorch();

        // So narrow a network runs in libtorch on the CPU too, and not in our own kernels, which round differently.
        machine.Run("--devices", "cuda:1", "training.steps=4", "model.width=2").Expect();
        grid.Run("--workspace", "cpu", "--slots", "1", "training.steps=4", "model.width=2").Expect();

        // A training's first step comes after its set-up, and after the end of the one before.
        var ordinary = Steps(machine.TorchCalls).Where((_, index) => index % 4 != 0).ToList();
        Assert.Equal(3 * machine.Provenance("train").Count, ordinary.Count);
        Assert.DoesNotContain(ordinary.SelectMany(step => step), Waits);
        Assert.Equal(grid.Outcome("cpu"), grid.Outcome());
    }

    [Fact]
    public void A_step_of_the_papers_network_takes_few_calls_sends_pinned_bytes_and_seeds_the_GPU()
    {
        using var grid = new Grid();
        var machine = new Machine(grid).WithCudaLibTorch().WithDriver();

        // The stand-in has neither pinned memory nor a generator, so these two calls of libtorch are answered here.
        machine.With("LD_PRELOAD", machine.Compile("spy.so", """
            #include <dlfcn.h>
            #include <stdio.h>
            static void note(const char *file, unsigned long value) { FILE *log = fopen(file, "a"); fprintf(log, "%lu\n", value); fclose(log); }
            static void *torch(const char *name) { return dlsym(dlopen("libtorch_cpu.so", RTLD_NOLOAD | RTLD_LAZY), name); }
            void _ZN5torch4cuda15manual_seed_allEm(unsigned long seed) { note("seeds", seed); }
            void *_ZN2at4_ops10pin_memory4callERKNS_6TensorESt8optionalIN3c106DeviceEE(void *result, void *tensor) {
              unsigned long bytes;
              ((int (*)(void *, unsigned long *))torch("aoti_torch_get_storage_size"))(tensor, &bytes);
              note("pinned", bytes);
              return ((void *(*)(void *, void *))torch("_ZN2at4_ops5alias4callERKNS_6TensorE"))(result, tensor);
            }
            """));

        machine.Run("--devices", "cuda:0", "model=wrn", "training.steps=4").Expect();

        var steps = Steps(machine.TorchCalls).Skip(1).ToList();
        Assert.Equal(3, steps.Count);
        Assert.All(steps, step => Assert.InRange(step.Count, 100, 400));
        Assert.DoesNotContain(steps.SelectMany(step => step), Waits);
        Assert.Equal(4, File.ReadLines(grid["pinned"]).Count(bytes => bytes == $"{(4 + 2 * 8) * 3 * 8 * 8}"));

        // One for the first weights, and one for each step.
        Assert.InRange(File.ReadLines(grid["seeds"]).Distinct().Count(), 5, 6);
        var facts = machine.Provenance("train").Single();
        Assert.Equal(
            ("Mock", "12.8", "2.10.0", "cuda", "off", "on"),
            (facts["gpu"], facts["cuda_driver"], facts["libtorch"], facts["libtorch_build"], facts["tf32"],
                facts["cudnn_benchmark"]));
    }

    [Fact]
    public void Only_a_training_that_asks_for_TF32_gets_it()
    {
        using var grid = new Grid();
        var machine = new Machine(grid).WithCudaLibTorch();

        machine.Run("--devices", "cuda:0", "training.precision=tf32", "training.steps=1").Expect();

        Assert.Equal(
            ("on", "off"), (machine.Provenance("train").Single()["tf32"], machine.Provenance("evaluate").Single()["tf32"]));
    }

    /// <summary>Every built-in plugin of a kind, each with its loops cut short.</summary>
    private static string Plugins(string kind) => string.Join(",\n  ", Catalog.Value.EnumerateArray()
        .Where(plugin => $"{plugin.GetProperty("kind")}" == kind && $"{plugin.GetProperty("name")}" is not ("chain" or "command" or "files"))
        .Select(plugin => plugin.GetProperty("options").EnumerateArray().Select(option => $"{option.GetProperty("name")}")
            .Intersect(Lengths).Select(length => $"{length}: 2").Prepend($"use: {plugin.GetProperty("name")}"))
        .Select(settings => $"{{ {string.Join(", ", settings)} }}"));

    private static bool Waits(string call) =>
        call.Contains(" SYNC ", StringComparison.Ordinal) && !call.EndsWith("upload non-blocking", StringComparison.Ordinal);

    /// <summary>The calls of each step, which ends by moving the weights' average.</summary>
    private static IEnumerable<List<string>> Steps(string[] calls)
    {
        static bool Averages(string? call) => call?.EndsWith("aten::lerp", StringComparison.Ordinal) == true;
        List<string> step = [];
        foreach (var (index, call) in calls.Index())
        {
            step.Add(call);
            if (Averages(call) && !Averages(calls.ElementAtOrDefault(index + 1)))
            {
                yield return step;
                step = [];
            }
        }
    }
}
