namespace Interlock.Cluster;

/// <summary>Each call to one of our grains says which version made it, and no other version takes it.</summary>
internal sealed class VersionFilter(string version) : IOutgoingGrainCallFilter, IIncomingGrainCallFilter
{
    private const string Key = "interlock.version";

    public Task Invoke(IOutgoingGrainCallContext context)
    {
        RequestContext.Set(Key, version);
        return context.Invoke();
    }

    public Task Invoke(IIncomingGrainCallContext context) =>
        context.InterfaceMethod?.DeclaringType?.Assembly == typeof(VersionFilter).Assembly
        && RequestContext.Get(Key) as string is var caller
        && caller != version
            ? throw new OtherVersionException(version, caller)
            : context.Invoke();
}

[GenerateSerializer]
[Alias("other-version")]
internal sealed class OtherVersionException(string running, string? own)
    : Exception($"the cluster runs version {running} of Interlock, and this is {own}")
{
    public const string Hint = "use one version everywhere, or give each its own cluster name";
}
