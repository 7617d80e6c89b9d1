using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>Something that has a full name. A plain entity only holds others: an array, a structure, or a prefix of a dotted name.</summary>
internal class Entity
{
    private static readonly OrderedDictionary<string, Entity> None = [];

    private OrderedDictionary<string, Entity>? _children;

    public string Path { get; set; } = "";

    public SourceSpan Place { get; set; }

    /// <summary>No declaration has named it; it came about as the prefix of one that did.</summary>
    public bool IsImplied { get; init; }

    /// <summary>In declaration order, by name, or for an array's elements by <see cref="KeyOf"/>.</summary>
    public IReadOnlyDictionary<string, Entity> Children => _children ?? None;

    public static string KeyOf(BigInteger index) => $"[{Enumeration.TextOf(index)}]";

    public static BigInteger? IndexOf(string key) => key[0] == '[' ? Enumeration.NumberOf(key[1..^1]) : null;

    public void Adopt(string key, Entity child, SourceSpan place)
    {
        (child.Path, child.Place) = (Path.Length == 0 || key[0] == '[' ? Path + key : $"{Path}.{key}", place);
        _children ??= [];
        child._children ??= _children.GetValueOrDefault(key)?._children;
        _children[key] = child;
    }

    /// <summary>Makes another entity a second way to this one's children.</summary>
    public T ShareChildrenWith<T>(T other)
        where T : Entity
    {
        other.Path = Path;
        other._children = _children;
        return other;
    }

    /// <summary>This entity and all below it, in declaration order.</summary>
    public List<Entity> Descendants()
    {
        List<Entity> found = [];
        Stack<Entity> pending = new([this]);
        while (pending.TryPop(out var entity))
        {
            found.Add(entity);
            for (int i = entity.Children.Count - 1; i >= 0; i--)
            {
                pending.Push(entity._children!.GetAt(i).Value);
            }
        }

        return found;
    }
}

/// <summary>An entity whose value is worked out when first needed, once.</summary>
internal abstract class ValuedEntity : Entity
{
    public SmvValue? Value { get; set; }

    public UndefinedCase? Fault { get; set; }

    public bool IsBeingEvaluated { get; set; }

    /// <summary>The error that its evaluation ended with. Every use raises it again, so it is reported once.</summary>
    public Diagnostic? Failure { get; set; }
}

/// <summary>A <c>DEFINE</c>, or a parameter with its argument.</summary>
internal sealed class Alias(Expression body, InstanceScope scope, bool isParameter) : ValuedEntity
{
    public Expression Body => body;

    public InstanceScope Scope => scope;

    public bool IsParameter => isParameter;

    /// <summary>The entity that it always stands for, once that is known.</summary>
    public Entity? Renames { get; set; }
}

internal sealed class Variable(SmvType type, VariableKind kind) : ValuedEntity
{
    public SmvType Type => type;

    public VariableKind Kind => kind;

    public List<ScalarAssignment> Assignments { get; } = [];

    /// <summary>Its own leaves, or for one that is a function of others, that function. Known once it is evaluated.</summary>
    public Literal[] Bits { get; set; } = [];

    public bool HasLatches { get; set; }

    /// <summary>For one that is assigned a choice of values in every state, the choice.</summary>
    public AssignedValue? StateChoice { get; set; }
}

internal sealed class ModuleInstance(Module module, ModuleInstance? parent, ProcessInstance? ownProcess) : Entity
{
    public Module Module => module;

    public ModuleInstance? Parent => parent;

    /// <summary>The process whose steps its assignments belong to.</summary>
    public ProcessInstance Process { get; } = ownProcess ?? parent!.Process;

    public bool IsExpanded { get; set; }
}

internal sealed class ProcessInstance(Literal running)
{
    public Literal Running => running;
}

/// <summary>The built-in name <c>running</c>.</summary>
internal sealed class RunningFlag(ProcessInstance process) : Entity
{
    public ProcessInstance Process => process;
}

/// <summary>The label of a Cadence property.</summary>
internal sealed class PropertyLabel : Entity { }

/// <summary>Something whose declaration was wrong. Using it raises the same error, not a new one.</summary>
internal sealed class BrokenEntity(Diagnostic failure) : Entity
{
    public Diagnostic Failure => failure;
}

/// <summary>Where an expression is read: in an instance, inside any number of unrolled loops.</summary>
internal sealed class InstanceScope(
    ModuleInstance instance,
    InstanceScope? outer = null,
    string? counter = null,
    BigInteger count = default,
    bool isBoolean = false
)
{
    public ModuleInstance Instance => instance;

    public BigInteger? ValueOf(string name) => name == counter ? count : outer?.ValueOf(name);

    /// <summary>Whether a counter stands for FALSE and TRUE, as one of PSL's may.</summary>
    public bool IsBoolean(string name) => name == counter ? isBoolean : outer?.IsBoolean(name) == true;
}
