using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Orleans.Storage;

namespace Interlock.Cluster;

/// <summary>
/// The form of the grains' states in Redis: <c>{"format": 1, "state": ...}</c>. It names no types, so the data in
/// Redis cannot choose which type is instantiated.
/// </summary>
internal sealed class StoredState : IGrainStorageSerializer
{
    private const int Format = 1;

    /// <summary>Writes a new state. If that fails, the grain keeps its old state in memory too.</summary>
    public static async Task Replace<T>(IPersistentState<T> stored, T state)
    {
        var before = stored.State;
        try
        {
            stored.State = state;
            await stored.WriteStateAsync();
        }
        catch
        {
            stored.State = before;
            throw;
        }
    }

    public BinaryData Serialize<T>(T? input)
    {
        Envelope envelope = new(Format, JsonSerializer.SerializeToElement(input!, TypeOf<T>()));
        return new BinaryData(JsonSerializer.SerializeToUtf8Bytes(envelope, StateJson.Default.Envelope));
    }

    public T Deserialize<T>(BinaryData input)
    {
        var envelope = JsonSerializer.Deserialize(input, StateJson.Default.Envelope);
        if (envelope is not { Format: Format })
        {
            throw new InvalidDataException("Redis holds jobs in the format of a later version");
        }

        return envelope.State.Deserialize(TypeOf<T>())!;
    }

    private static JsonTypeInfo<T> TypeOf<T>() => (JsonTypeInfo<T>)StateJson.Default.GetTypeInfo(typeof(T))!;
}

internal sealed record Envelope(int Format, JsonElement State);

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(Envelope))]
[JsonSerializable(typeof(JobState))]
[JsonSerializable(typeof(BoardState))]
internal sealed partial class StateJson : JsonSerializerContext;
