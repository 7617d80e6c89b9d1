using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Orleans.Storage;

namespace Interlock.Cluster;

/// <summary>The form of the grains' states in Redis: <c>{"format": 1, "state": ...}</c>. It names no types, so what is read there cannot choose one.</summary>
internal sealed class StoredState : IGrainStorageSerializer
{
    private const int Format = 1;

    /// <summary>A state that could not be written is not believed either.</summary>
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

    public BinaryData Serialize<T>(T? input) =>
        new(
            JsonSerializer.SerializeToUtf8Bytes(
                new Envelope(Format, JsonSerializer.SerializeToElement(input!, TypeOf<T>())),
                StateJson.Default.Envelope
            )
        );

    public T Deserialize<T>(BinaryData input) =>
        JsonSerializer.Deserialize(input, StateJson.Default.Envelope) is { Format: Format } envelope
            ? envelope.State.Deserialize(TypeOf<T>())!
            : throw new InvalidDataException("Redis holds jobs in the format of a later version");

    private static JsonTypeInfo<T> TypeOf<T>() => (JsonTypeInfo<T>)StateJson.Default.GetTypeInfo(typeof(T))!;
}

internal sealed record Envelope(int Format, JsonElement State);

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(Envelope))]
[JsonSerializable(typeof(JobState))]
[JsonSerializable(typeof(BoardState))]
internal sealed partial class StateJson : JsonSerializerContext;
