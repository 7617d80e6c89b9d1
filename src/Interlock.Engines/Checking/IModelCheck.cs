namespace Interlock.Engines.Checking;

/// <summary>The two questions that every kind of model answers. An instance serves for one of them, once.</summary>
internal interface IModelCheck : IProgressSource
{
    /// <summary>Decides the properties.</summary>
    CheckResult Check();

    /// <summary>Finds the reachable states.</summary>
    ExplorationResult Explore();
}
