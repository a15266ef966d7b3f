using System.Text.Json;

namespace UPure.Workspaces.Tests;

public sealed class JobNamesTests
{
    [Fact]
    public void Jobs_are_named_by_what_varies_and_not_by_what_follows_from_a_plugin() => Assert.Equal(
        ["defense=none seed=0", "defense=upure defense.tau=8 seed=1", "defense=upure defense.tau=16 seed=1"],
        Names("""
            [{ "seed": 0, "model": "wrn", "defense": "none", "training.steps": 5 },
             { "seed": 1, "model": "wrn", "defense": "upure", "defense.tau": 8, "defense.cutout": 0 },
             { "seed": 1, "model": "wrn", "defense": "upure", "defense.tau": 16, "defense.cutout": 0 }]
            """));

    [Fact]
    public void An_option_that_one_strategy_has_no_use_for_does_not_vary() => Assert.Equal(
        ["defense.strategy=notch", "defense.strategy=turn-to-zero"],
        Names("""
            [{ "defense": "upure", "defense.strategy": "notch" },
             { "defense": "upure", "defense.strategy": "turn-to-zero", "defense.tau": 16, "defense.q": 0.5 }]
            """));

    [Fact]
    public void What_only_a_job_that_trains_has_does_not_vary() => Assert.Equal(
        ["algorithm=none", "algorithm=fixmatch"],
        Names("""
            [{ "algorithm": "none" },
             { "algorithm": "fixmatch", "model": "wrn", "model.width": 2, "training.steps": 5 }]
            """));

    [Fact]
    public void An_unset_option_varies_where_only_the_seed_would_tell_the_jobs_apart() => Assert.Equal(
        ["seed=0", "attack.image=cat.png seed=1"],
        Names("""
            [{ "attack": "blended", "seed": 0 },
             { "attack": "blended", "attack.image": "cat.png", "seed": 1 }]
            """));

    private static IEnumerable<string> Names(string json)
    {
        var jobs = JsonSerializer.Deserialize<IReadOnlyDictionary<string, JsonElement>[]>(json)!;
        var keys = JobNames.VaryingKeys(jobs);
        return jobs.Select(job => JobNames.Name(job, keys));
    }
}
