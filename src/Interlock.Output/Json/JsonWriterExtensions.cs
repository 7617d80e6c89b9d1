using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace Interlock.Output.Json;

/// <summary>Writes the kinds of member that Interlock's JSON documents have in common.</summary>
internal static class JsonWriterExtensions
{
    /// <summary>Writes an array with an object for each item.</summary>
    public static void WriteObjects<T>(
        this Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<Utf8JsonWriter, T> writeMembers
    )
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeMembers(json, item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteIfPresent(this Utf8JsonWriter json, string name, string? text)
    {
        if (text is not null)
        {
            json.WriteString(name, text);
        }
    }

    public static void WriteIfPresent(this Utf8JsonWriter json, string name, double? number)
    {
        if (number is not null)
        {
            json.WriteNumber(name, number.Value);
        }
    }

    public static void WriteIfPresent(this Utf8JsonWriter json, string name, IEnumerable<string>? texts)
    {
        if (texts is null)
        {
            return;
        }

        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    /// <summary>A count is written as a string, since many readers would round a number above 2^53.</summary>
    public static void WriteCountIfPresent(this Utf8JsonWriter json, string name, BigInteger? count) =>
        json.WriteIfPresent(name, count?.ToString(CultureInfo.InvariantCulture));

    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, long? number)
    {
        if (number is null)
        {
            json.WriteNull(name);
        }
        else
        {
            json.WriteNumber(name, number.Value);
        }
    }

    public static void WriteLocation(this Utf8JsonWriter json, SourceLocation? location)
    {
        if (location is null)
        {
            json.WriteNull("location");
            return;
        }

        json.WriteStartObject("location");
        json.WriteString("file", location.File);
        json.WriteNumber("line", location.Line);
        json.WriteNumber("column", location.Column);
        json.WriteEndObject();
    }
}
