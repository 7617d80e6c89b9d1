using System.Runtime.CompilerServices;

namespace Interlock.Languages.Algebra.Data;

/// <summary>Compares arrays by the identity of their items.</summary>
internal sealed class ArrayIdentityComparer : IEqualityComparer<object[]>
{
    public static readonly ArrayIdentityComparer Comparer = new();

    public bool Equals(object[]? x, object[]? y) => x!.SequenceEqual(y!, ReferenceEqualityComparer.Instance);

    public int GetHashCode(object[] obj) =>
        obj.Aggregate(obj.Length, (hash, item) => (hash * 31) + RuntimeHelpers.GetHashCode(item));
}
