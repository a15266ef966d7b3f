using System.CommandLine;
using System.Globalization;
using System.Reflection;
using UPure.Benchmarks;

CultureInfo.CurrentCulture = CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
IGroup[] groups =
[
    new Purification(), new MultiplyAdds(), new Scaling(), new Fidelity(), new Augmentation(),
    new Folders(), new WholeRun(), new StartUp(), new Grids(), new TrainingStep(compiled: false), new TrainingStep(compiled: true),
    new TimeToAccuracy(), new PaperTable(), new Scanning(), new Photographs(), new OwnData(), new ImportedStep(), new Commands(),
];

var names = new Argument<string[]>("groups") { Description = "The groups to run; all if none is named." };
names.AcceptOnlyFromAmong([.. groups.Select(group => group.Name)]);
var quick = new Option<bool>("--quick") { Description = "Run at a tiny scale, only to see that everything works." };
var python = new Option<string>("--python")
{
    Description = "The Python that runs the peers.",
    DefaultValueFactory = _ => "/usr/bin/python3",
};
var upure = new Option<string>("--upure")
{
    Description = "The executable to time.",
    DefaultValueFactory = _ =>
        typeof(Bench).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "UPure").Value!,
};

var command = new RootCommand("Times UPure beside the Python stack, and prints the ratios.") { names, quick, python, upure };
command.SetAction(given =>
{
    using var bench = new Bench(given.GetValue(quick), given.GetValue(upure)!, given.GetValue(python)!);
    string[] wanted = given.GetValue(names) ?? [];
    return Report.Print(bench, groups.Where(group => wanted.Length == 0 || wanted.Contains(group.Name)));
});
return command.Parse(args).Invoke();
