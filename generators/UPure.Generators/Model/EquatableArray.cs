using System.Collections;

namespace UPure.Generators;

/// <summary>An array that is compared by its items, so that the compiler can tell when a model has not changed.</summary>
internal sealed class EquatableArray<T>(IEnumerable<T> source) : IEquatable<EquatableArray<T>>, IReadOnlyCollection<T>
{
    private readonly T[] items = [.. source];

    public int Count => items.Length;

    public bool Equals(EquatableArray<T>? other) => other is not null && items.SequenceEqual(other.items);

    public override bool Equals(object? obj) => Equals(obj as EquatableArray<T>);

    public override int GetHashCode() => items.Aggregate(0, (hash, item) => hash * 31 + (item?.GetHashCode() ?? 0));

    public IEnumerator<T> GetEnumerator() => items.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
