namespace Interlock.Engines.Checking;

/// <summary>The engines that a user can choose. The values are those of the library's public <c>Engine</c>.</summary>
internal enum EngineKind
{
    Auto,
    Bdd,
    Sat,
    Explicit,
}
