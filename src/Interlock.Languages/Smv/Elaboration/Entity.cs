using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// A node in the tree of everything that a model declares, with its instances expanded. An entity of this class itself
/// only holds others: it is an array, a structure, or a prefix of a dotted name.
/// </summary>
internal class Entity
{
    private static readonly OrderedDictionary<string, Entity> NoChildren = [];

    private OrderedDictionary<string, Entity>? _children;

    /// <summary>Its full name, such as <c>bus.queue[2]</c>. That of the top instance is empty.</summary>
    public string Path { get; set; } = "";

    public SourceSpan Place { get; set; }

    /// <summary>No declaration has named it; it came about as the prefix of one that did.</summary>
    public bool IsImplied { get; init; }

    /// <summary>In declaration order, by name, or for an array's elements by <see cref="KeyOf"/>.</summary>
    public IReadOnlyDictionary<string, Entity> Children => _children ?? NoChildren;

    /// <summary>The key of an array's element: its index in brackets.</summary>
    public static string KeyOf(BigInteger index) => $"[{Enumeration.TextOf(index)}]";

    /// <summary>The index in the key of an array's element, or null if the key is a name.</summary>
    public static BigInteger? IndexOf(string key) => key[0] == '[' ? Enumeration.NumberOf(key[1..^1]) : null;

    /// <summary>Adds a child, or replaces one. A child without children takes over those of the one replaced.</summary>
    public void SetChild(string key, Entity child, SourceSpan place)
    {
        bool needsDot = Path.Length > 0 && key[0] != '[';
        child.Path = needsDot ? $"{Path}.{key}" : Path + key;
        child.Place = place;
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

    /// <summary>When its value is undefined. Every use adds this to the expression that it is in.</summary>
    public UndefinedCase? Undefined { get; set; }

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
    public Entity? Target { get; set; }
}

/// <summary>A scalar variable: a boolean, a range, an enumeration or a word.</summary>
internal sealed class SmvVariable(SmvType type, VariableKind kind) : ValuedEntity
{
    public SmvType Type => type;

    public VariableKind Kind => kind;

    public List<ScalarAssignment> Assignments { get; } = [];

    /// <summary>Its own latches or inputs, or else the function that it is of others. Set when first read.</summary>
    public Literal[] Bits { get; set; } = [];

    public bool HasLatches { get; set; }

    /// <summary>For a variable with an assignment such as <c>x := {a, b}</c>, the values that it may take.</summary>
    public AssignedValue? ChoiceInEveryState { get; set; }

    /// <summary>Its bits are latches or inputs, and not a function of other variables.</summary>
    public bool HasOwnLeaves => HasLatches || kind == VariableKind.Input;

    /// <summary>The bits of a variable with latches, in the next state.</summary>
    public Literal[] NextBits() => Array.ConvertAll(Bits, bit => new Latch(bit).Next);

    public List<ScalarAssignment> AssignmentsOf(AssignmentKind wanted) =>
        Assignments.FindAll(assignment => assignment.Kind == wanted);
}

/// <summary>An instance of a module. Unless it is a process of its own, it belongs to its parent's.</summary>
internal sealed class ModuleInstance(Module module, ModuleInstance? parent, ProcessInstance? ownProcess) : Entity
{
    public Module Module => module;

    public ModuleInstance? Parent => parent;

    /// <summary>The process whose steps its assignments belong to.</summary>
    public ProcessInstance Process { get; } = ownProcess ?? parent!.Process;

    /// <summary>The declaration of its names has begun.</summary>
    public bool IsExpanded { get; set; }
}

/// <summary>One of the processes whose steps are interleaved. A synchronous model has only the main one.</summary>
internal sealed class ProcessInstance(Literal running)
{
    /// <summary>True in the steps that this process takes.</summary>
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
