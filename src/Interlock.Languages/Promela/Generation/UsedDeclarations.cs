using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>The variables and types of a model that its generated project must declare.</summary>
/// <param name="Globals">The global variables that the controller needs.</param>
/// <param name="Variables">Those, and the local variables of the controller's proctypes.</param>
/// <param name="Structures">The <c>typedef</c>s, which become classes.</param>
/// <param name="Enumerations">The <c>mtype</c>s, which become enumerations.</param>
internal sealed record UsedDeclarations(
    List<PromelaVariable> Globals,
    List<PromelaVariable> Variables,
    List<StructType> Structures,
    List<Scalar> Enumerations
)
{
    public static UsedDeclarations Find(PromelaProgram program, ChannelTopology topology)
    {
        var globals = FindGlobals(program, topology);
        List<PromelaVariable> variables =
        [
            .. globals,
            .. topology.Controller.SelectMany(type => type.Memory.Variables),
        ];
        var variableTypes = variables.SelectMany(variable => TypesWithin(variable.Type));
        var messageTypes = program.AllChannels.SelectMany(channel => channel.Fields);
        List<PromelaType> types = [.. variableTypes.Concat(messageTypes).Distinct()];

        // A constant of the plain mtype may be printed even if nothing has that type.
        if (program.MessageType.Names is { Count: > 0 } && !types.Contains(program.MessageType))
        {
            types.Add(program.MessageType);
        }

        List<Scalar> enumerations = [.. types.OfType<Scalar>().Where(type => type.Names is not null)];
        return new UsedDeclarations(globals, variables, [.. types.OfType<StructType>()], enumerations);
    }

    /// <summary>The types that a type is made of, at any depth, and then the type itself.</summary>
    public static IEnumerable<PromelaType> TypesWithin(PromelaType type)
    {
        var parts = type switch
        {
            ArrayType array => TypesWithin(array.Element),
            StructType structure => structure.Fields.SelectMany(field => TypesWithin(field.Type)),
            _ => [],
        };
        return parts.Append(type);
    }

    /// <summary>
    /// The globals that the controller reads or writes, those that hold a channel to the plant, and all that their
    /// initializers read.
    /// </summary>
    private static List<PromelaVariable> FindGlobals(PromelaProgram program, ChannelTopology topology)
    {
        HashSet<PromelaVariable> used = [];
        foreach (var type in topology.Controller)
        {
            var writes = type.Transitions.SelectMany(step => step.Command.Writes);
            used.UnionWith(type.Reads.OfType<Load>().Concat(writes).Select(load => load.Variable));
        }

        used.UnionWith(program.Globals.Variables.Where(global => global.Channels.Intersect(topology.Boundary).Any()));

        // An initializer reads only variables that are declared before it, so one pass backwards is enough.
        foreach (var initializer in Enumerable.Reverse(program.Globals.Initializers))
        {
            if (used.Contains(initializer.Target.Variable))
            {
                used.UnionWith(initializer.Reads.OfType<Load>().Select(load => load.Variable));
            }
        }

        return program.Globals.Variables.FindAll(used.Contains);
    }
}
