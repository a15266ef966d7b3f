using System.Text.Json;

namespace UPure.Pools.Tests;

/// <summary>Python composes the layouts, and pandas, NumPy and webdataset judge the outputs.</summary>
public sealed class RandomLayoutTests
{
    [Fact]
    public void Each_kept_image_has_its_own_label_and_annotations_or_the_output_is_unverified()
    {
        // UPURE_TEST_LAYOUTS=1000-1500 tries others.
        int[] seeds = [.. (Environment.GetEnvironmentVariable("UPURE_TEST_LAYOUTS") ?? "0-150").Split('-').Select(int.Parse)];
        using var folder = new TempFolder();
        string script = File.ReadAllText(Repository.PathOf("tests/UPure.Pools.Tests/Support/random_layouts.py"));
        Python.RunCurrent(folder.Root, $"{script}\nwrite(range({seeds[0]}, {seeds[1]}))");

        for (int seed = seeds[0]; seed < seeds[1]; seed++)
        {
            using var pool = Pool.Open(folder[$"{seed}/in"]);
            var random = new RandomStream(seed);
            int[] numbers = pool.Map("", image => image.Decode().Pixels[0] + 256 * image.Decode().Pixels[1]);
            int[] dropped = [.. random.Permutation(numbers.Length).Take(random.Next(7))];
            bool renames = random.Next(2) == 0;

            var written = new PoolWriter(pool, folder[$"{seed}/out"], renames ? Rewrite.Idle() : null, !renames).Write("", dropped);

            Assert.Empty(pool.Faults);
            folder.Write($"{seed}/result.json", JsonSerializer.Serialize(
                new { doubts = written.Unverified, dropped = dropped.Select(index => numbers[index]) }));
        }

        string wrong = Python.RunCurrent(folder.Root, $"{script}\ncheck(range({seeds[0]}, {seeds[1]}))");
        Assert.True(wrong.Length == 0, wrong);
    }
}
