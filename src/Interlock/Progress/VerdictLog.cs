using System.Collections.Concurrent;

namespace Interlock;

/// <summary>Passes on the verdicts of a running check, and keeps them in case its engine never returns.</summary>
internal sealed class VerdictLog(IProgress<PropertyResult>? listener) : IProgress<PropertyResult>
{
    private readonly ConcurrentDictionary<string, PropertyResult> _reached = [];

    public void Report(PropertyResult value)
    {
        _reached[value.Name] = value;
        listener?.Report(value);
    }

    public PropertyResult? Find(string name) => _reached.GetValueOrDefault(name);
}
