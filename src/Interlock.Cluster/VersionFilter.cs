namespace Interlock.Cluster;

/// <summary>Marks each grain call with the caller's version of Interlock, and refuses calls from another.</summary>
internal sealed class VersionFilter(string version) : IOutgoingGrainCallFilter, IIncomingGrainCallFilter
{
    private const string Key = "interlock.version";

    public Task Invoke(IOutgoingGrainCallContext context)
    {
        RequestContext.Set(Key, version);
        return context.Invoke();
    }

    public Task Invoke(IIncomingGrainCallContext context)
    {
        // Orleans' own calls, such as those about membership, are let through.
        bool isInterlockGrain = context.InterfaceMethod?.DeclaringType?.Assembly == typeof(VersionFilter).Assembly;
        string? callerVersion = RequestContext.Get(Key) as string;
        if (isInterlockGrain && callerVersion != version)
        {
            throw new OtherVersionException(version, callerVersion);
        }

        return context.Invoke();
    }
}

[GenerateSerializer]
[Alias("other-version")]
internal sealed class OtherVersionException(string clusterVersion, string? callerVersion)
    : Exception($"the cluster runs version {clusterVersion} of Interlock, and this is {callerVersion}")
{
    public const string Hint = "use one version everywhere, or give each its own cluster name";
}
