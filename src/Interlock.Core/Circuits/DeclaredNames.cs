namespace Interlock.Core.Circuits;

/// <summary>
/// The names of a design that code which is added to it must keep clear of. Each set compares as its language does.
/// </summary>
/// <param name="Units">Its modules, entities, packages and the like, in use or not.</param>
/// <param name="Constants">Those that every unit sees.</param>
/// <param name="Members">Those that are declared inside any unit.</param>
internal sealed record DeclaredNames(
    IReadOnlySet<string> Units,
    IReadOnlySet<string> Constants,
    IReadOnlySet<string> Members
)
{
    public static DeclaredNames None { get; } =
        new(new HashSet<string>(), new HashSet<string>(), new HashSet<string>());
}
