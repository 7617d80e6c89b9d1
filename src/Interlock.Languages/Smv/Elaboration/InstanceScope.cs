using System.Numerics;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>Where the names of an expression are looked up: in an instance, inside any unrolled loops.</summary>
internal sealed class InstanceScope(ModuleInstance instance)
{
    public ModuleInstance Instance => instance;

    private InstanceScope? Outer { get; init; }

    private LoopCounter? Counter { get; init; }

    /// <summary>The scope for one round of a loop inside this scope.</summary>
    public InstanceScope With(LoopCounter counter) => new(instance) { Outer = this, Counter = counter };

    /// <summary>The innermost loop counter with a name, if there is one.</summary>
    public LoopCounter? FindCounter(string name) => Counter?.Name == name ? Counter : Outer?.FindCounter(name);

    /// <summary>Whether the instance has a variable, a definition, a parameter or another part with a name.</summary>
    public bool Declares(string name) => instance.Children.ContainsKey(name);
}

/// <summary>The value that the counter of a loop has in one round.</summary>
/// <param name="Name">The counter's name.</param>
/// <param name="Value">Its value.</param>
/// <param name="IsBoolean">0 and 1 stand for FALSE and TRUE, as they may in PSL's <c>forall</c>.</param>
internal sealed record LoopCounter(string Name, BigInteger Value, bool IsBoolean = false);
