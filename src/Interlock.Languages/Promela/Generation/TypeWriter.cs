using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;
using static Interlock.Languages.Promela.Generation.ProjectText;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Writes the C# types of variables and messages. Promela has one type <c>chan</c>, and the runtime has
/// <c>Channel&lt;T&gt;</c>, so a channel variable gets the type of the channels that it may hold, which must agree.
/// A <c>holder</c> is a <see cref="PromelaVariable"/> or a structure's <see cref="StructField"/>.
/// </summary>
internal sealed class TypeWriter
{
    private readonly ProjectIdentifiers _names;
    private readonly ChannelPointsTo _pointsTo;
    private readonly Dictionary<object, List<Channel>> _channelsByHolder = new(ReferenceEqualityComparer.Instance);

    private TypeWriter(ProjectIdentifiers names, ChannelPointsTo pointsTo)
    {
        _names = names;
        _pointsTo = pointsTo;
    }

    public static TypeWriter Create(List<PromelaVariable> variables, ProjectIdentifiers names, ChannelPointsTo pointsTo)
    {
        TypeWriter types = new(names, pointsTo);
        foreach (var variable in variables)
        {
            types.CollectChannels(variable, holder: variable, variable.Type, variable.Offset);
        }

        return types;
    }

    public string TypeOf(Scalar type) =>
        type switch
        {
            { Names: not null } => _names[type],
            _ when type == Scalar.Bit => "bool",
            _ when type == Scalar.Byte => "byte",
            _ when type == Scalar.Short => "short",
            _ => "int",
        };

    /// <summary>The type of a variable or a field, or of an element of it.</summary>
    public string TypeOf(object holder, PromelaType type, SourceSpan place) =>
        type switch
        {
            ArrayType array => TypeOf(holder, array.Element, place) + "[]",
            StructType => _names[type],
            _ when type == Scalar.Channel => ChannelType(_channelsByHolder[holder], place, enclosing: []),
            _ => TypeOf((Scalar)type),
        };

    /// <summary>The type of a channel's only field, or a tuple of its fields.</summary>
    public string MessageType(Channel channel, SourceSpan place) => MessageType(channel, place, enclosing: []);

    public string FieldType(Channel channel, int field, SourceSpan place) =>
        FieldType(channel, field, place, enclosing: []);

    /// <summary>One of the channels that a variable or a field may hold. The others have the same type.</summary>
    public Channel? AnyChannelIn(object holder) => _channelsByHolder[holder].FirstOrDefault();

    /// <summary>The declaration of a variable or a field, which creates its arrays and structures.</summary>
    public string Declare(string access, object holder, PromelaType type, SourceSpan place)
    {
        string typeAndName = $"{TypeOf(holder, type, place)} {_names[holder]}";
        if (type is Scalar)
        {
            return type == Scalar.Channel ? $"{access} {typeAndName} = null!;" : $"{access} {typeAndName};";
        }

        string value = type switch
        {
            ArrayType { Element: StructType } array =>
                $"[.. Enumerable.Range(0, {array.Length}).Select(_ => new {_names[array.Element]}())]",
            ArrayType array => $"new {TypeOf(holder, array.Element, place)}[{array.Length}]",
            _ => "new()",
        };
        return $"{access} readonly {typeAndName} = {value};";
    }

    private string MessageType(Channel channel, SourceSpan place, List<Channel> enclosing)
    {
        List<string> fields = [.. channel.Fields.Select((_, field) => FieldType(channel, field, place, enclosing))];
        return fields is [var only] ? only : $"({CommaSeparated(fields)})";
    }

    /// <summary>The enclosing channels are those whose types are being written. To meet one again is a cycle.</summary>
    private string FieldType(Channel channel, int field, SourceSpan place, List<Channel> enclosing)
    {
        if (channel.Fields[field] != Scalar.Channel)
        {
            return TypeOf(channel.Fields[field]);
        }

        if (enclosing.Contains(channel))
        {
            string message = $"'{channel.Name}' carries channels of its own kind, so its messages have no type";
            throw GenerationContext.NotImplementable(place, message);
        }

        return ChannelType(_pointsTo.ChannelsCarriedBy(channel, field), place, [.. enclosing, channel]);
    }

    /// <summary>The one type that some channels have.</summary>
    private string ChannelType(IEnumerable<Channel> channels, SourceSpan place, List<Channel> enclosing)
    {
        var oneOfEachType = channels.DistinctBy(channel => MessageType(channel, place, enclosing)).ToList();
        if (oneOfEachType is [var first, var second, ..])
        {
            throw GenerationContext.NotImplementable(
                place,
                $"this may stand for '{first.Name}' or for '{second.Name}', whose messages have different types",
                "give them the same fields"
            );
        }

        return oneOfEachType is [var only] ? $"Channel<{MessageType(only, place, enclosing)}>" : "Channel<object>";
    }

    /// <summary>
    /// Notes the channels that a part of a variable may hold. A field gets those of all variables of its structure.
    /// </summary>
    private void CollectChannels(PromelaVariable variable, object holder, PromelaType type, int offset)
    {
        switch (type)
        {
            case ArrayType array when UsedDeclarations.TypesWithin(array).Contains(Scalar.Channel):
                for (int i = 0; i < array.Length; i++)
                {
                    CollectChannels(variable, holder, array.Element, offset + (i * array.Element.Bytes));
                }

                break;
            case StructType structure:
                foreach (var field in structure.Fields)
                {
                    CollectChannels(variable, holder: field, field.Type, offset + field.Offset);
                }

                break;
            case Scalar when type == Scalar.Channel:
                var known = _channelsByHolder.GetValueOrDefault(holder) ?? [];
                _channelsByHolder[holder] = [.. known.Union(_pointsTo.ChannelsHeldAt(variable, offset))];
                break;
        }
    }
}
