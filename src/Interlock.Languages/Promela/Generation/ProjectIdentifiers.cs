using Interlock.Languages.Promela.Semantics;
using static Interlock.Languages.Promela.Generation.ProjectText;

namespace Interlock.Languages.Promela.Generation;

/// <summary>The C# identifier of everything that a generated project declares for the model.</summary>
internal sealed class ProjectIdentifiers
{
    /// <summary>The types that the runtime and the generated code declare or use.</summary>
    private static readonly string[] ReservedTypes =
    [
        "Alternative",
        "Condition",
        "Otherwise",
        "Deferred",
        "Wait",
        "Channel",
        "IReceive",
        "Process",
        "PlantProcess",
        "RunOptions",
        "Ending",
        "Outcome",
        "Scheduler",
        "Launcher",
        "Shared",
        "Controller",
        "IPlant",
        "Program",
        "Types",
        "System",
        "Array",
        "Task",
        "ValueTask",
        "Action",
        "Func",
        "Predicate",
        "List",
        "IEnumerable",
        "IReadOnlyList",
        "Enumerable",
        "Convert",
        "Math",
        "Random",
        "Exception",
        "File",
        "Console",
        "Comparer",
        "TextWriter",
        "StringComparison",
    ];

    /// <summary>The names that are in scope in the class of every process.</summary>
    private static readonly string[] ReservedMembers =
    [
        "shared",
        "scheduler",
        "message",
        "pid",
        "_",
        "Name",
        "Waiting",
        "Options",
        "Always",
        "Else",
        "Timeout",
        "Choose",
        "RunAsync",
        "Assert",
        "When",
        "Afresh",
        "Yield",
        "Now",
        "Start",
        "Print",
        "Equals",
        "GetHashCode",
        "GetType",
        "ToString",
        "MemberwiseClone",
        "ReferenceEquals",
        "Finalize",
    ];

    private readonly Dictionary<object, string> _identifiers = new(ReferenceEqualityComparer.Instance);

    private ProjectIdentifiers() { }

    /// <summary>The identifier of a variable, a field, a proctype, a structure or an mtype.</summary>
    public string this[object declaration] => _identifiers[declaration];

    public static ProjectIdentifiers Assign(List<ProcessType> proctypes, UsedDeclarations used)
    {
        ProjectIdentifiers identifiers = new();
        var typeNames = identifiers.NameTypes(proctypes, used);
        identifiers.NameMembers(proctypes, used, [.. typeNames, .. ReservedMembers]);
        return identifiers;
    }

    /// <summary>Returns all the names that types now have.</summary>
    private IEnumerable<string> NameTypes(List<ProcessType> proctypes, UsedDeclarations used)
    {
        // The class of a process gives its name to a file, and some file systems ignore case.
        IdentifierScope scope = new(ReservedTypes, StringComparer.OrdinalIgnoreCase);
        foreach (var proctype in proctypes)
        {
            _identifiers[proctype] = scope.Allocate(PascalCase(proctype.Name) + "Process");
        }

        foreach (var structure in used.Structures)
        {
            _identifiers[structure] = scope.Allocate(PascalCase(structure.Name));
        }

        foreach (var mtype in used.Enumerations)
        {
            _identifiers[mtype] = scope.Allocate(PascalCase(mtype.Set is "" ? "mtype" : mtype.Set));
        }

        return scope.Taken;
    }

    /// <summary>Each proctype, the globals, and each structure become a class, and so are a scope each.</summary>
    private void NameMembers(List<ProcessType> proctypes, UsedDeclarations used, string[] reserved)
    {
        foreach (var variables in proctypes.Select(proctype => proctype.Memory.Variables).Append(used.Globals))
        {
            IdentifierScope scope = new(reserved, StringComparer.Ordinal);
            foreach (var variable in variables)
            {
                _identifiers[variable] = scope.Allocate(variable.Name);
            }
        }

        foreach (var structure in used.Structures)
        {
            IdentifierScope scope = new(reserved, StringComparer.Ordinal);
            foreach (var field in structure.Fields)
            {
                _identifiers[field] = scope.Allocate(field.Name);
            }
        }
    }
}
