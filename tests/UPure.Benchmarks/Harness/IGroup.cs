namespace UPure.Benchmarks;

/// <summary>Measurements that share their inputs. To add a group, write a class and list it in Program.cs.</summary>
internal interface IGroup
{
    /// <summary>Its name on the command line.</summary>
    string Name { get; }

    IEnumerable<Figure> Run(Bench bench);
}
