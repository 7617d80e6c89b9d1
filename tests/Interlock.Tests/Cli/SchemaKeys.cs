using System.Text.Json.Nodes;

namespace Interlock.Tests.Cli;

/// <summary>
/// Finds the keys of a JSON document that a schema does not declare. The published schema allows any further key, so
/// that later versions can add some, and so a validator cannot tell that the schema lacks one.
/// </summary>
/// <remarks>
/// It follows <c>properties</c>, <c>additionalProperties</c>, <c>items</c>, <c>allOf</c> and local references. A key
/// that is declared in any other way counts as undeclared, so a gap here makes a test fail, and never pass.
/// </remarks>
internal sealed class SchemaKeys(JsonNode root)
{
    /// <summary>The path of each undeclared key, such as <c>$.results[0].surprise</c>.</summary>
    public IEnumerable<string> UndeclaredIn(JsonNode document) => Undeclared(document, [root]);

    /// <summary>The names of all properties, wherever the schema declares them.</summary>
    public HashSet<string> AllNames()
    {
        var declarations = ObjectsIn(root).Select(schema => schema["properties"]).OfType<JsonObject>();
        return [.. declarations.SelectMany(properties => properties.Select(property => property.Key))];
    }

    /// <summary>All objects in a document, at any depth.</summary>
    public static IEnumerable<JsonObject> ObjectsIn(JsonNode? node) =>
        node switch
        {
            JsonObject members => members.SelectMany(member => ObjectsIn(member.Value)).Prepend(members),
            JsonArray items => items.SelectMany(ObjectsIn),
            _ => [],
        };

    private List<string> Undeclared(JsonNode? value, IEnumerable<JsonNode> schemas)
    {
        List<JsonNode> applicable = [.. schemas.SelectMany(WithIncluded)];
        List<string> paths = [];
        if (value is JsonArray items)
        {
            List<JsonNode> itemSchemas = [.. applicable.Select(schema => schema["items"]).OfType<JsonObject>()];
            paths.AddRange(items.SelectMany(item => Undeclared(item, itemSchemas)));
        }

        foreach (var (key, member) in value as JsonObject ?? [])
        {
            // An object whose keys are the user's names has one schema for all its members.
            JsonNode? SchemaOfMember(JsonNode schema) => schema["properties"]?[key] ?? schema["additionalProperties"];

            List<JsonNode> memberSchemas = [.. applicable.Select(SchemaOfMember).OfType<JsonObject>()];
            paths.AddRange(
                memberSchemas.Count == 0 ? [$"{value!.GetPath()}.{key}"] : Undeclared(member, memberSchemas)
            );
        }

        return paths;
    }

    /// <summary>A schema, and those that it includes by <c>$ref</c> and <c>allOf</c>.</summary>
    private IEnumerable<JsonNode> WithIncluded(JsonNode schema)
    {
        List<JsonNode> included = [.. schema["allOf"]?.AsArray().OfType<JsonNode>() ?? []];
        if ((string?)schema["$ref"] is { } reference)
        {
            included.Add(root["definitions"]![reference["#/definitions/".Length..]]!);
        }

        return included.SelectMany(WithIncluded).Prepend(schema);
    }
}
