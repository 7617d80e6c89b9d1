namespace Interlock.Tests.Support;

/// <summary>
/// Marks a random test that <c>scripts/hunt</c> runs with fresh seeds. The test must take its seeds from
/// <see cref="Dice.Seeds"/>, and make its assertions about one seed before it asks for the next.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class HuntedAttribute : Attribute;
