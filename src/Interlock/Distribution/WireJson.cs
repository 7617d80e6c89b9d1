using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Interlock.Engines.Explicit.Partitioning;

namespace Interlock.Distribution;

/// <summary>
/// The JSON in which jobs, their results, and the requests of a partitioned search are sent and stored. Jobs and
/// results hold whole files and traces, so they are packed with gzip.
/// </summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    IgnoreReadOnlyProperties = true,
    UseStringEnumConverter = true
)]
[JsonSerializable(typeof(StoredJob))]
[JsonSerializable(typeof(JobResult))]
[JsonSerializable(typeof(JournalEntry))]
[JsonSerializable(typeof(PartitionRequest))]
[JsonSerializable(typeof(PartitionReply))]
internal sealed partial class WireJson : JsonSerializerContext
{
    /// <summary>The version of stored jobs and journal entries.</summary>
    public const int Format = 1;

    public static byte[] Pack<T>(T value, JsonTypeInfo<T> type)
    {
        using MemoryStream bytes = new();
        using (GZipStream gzip = new(bytes, CompressionLevel.Optimal))
        {
            JsonSerializer.Serialize(gzip, value, type);
        }

        return bytes.ToArray();
    }

    public static T Unpack<T>(byte[] bytes, JsonTypeInfo<T> type)
    {
        using GZipStream gzip = new(new MemoryStream(bytes), CompressionMode.Decompress);
        return JsonSerializer.Deserialize(gzip, type)!;
    }

    public static byte[] Write(PartitionRequest request) =>
        JsonSerializer.SerializeToUtf8Bytes(request, Default.PartitionRequest);

    public static byte[] Write(PartitionReply reply) =>
        JsonSerializer.SerializeToUtf8Bytes(reply, Default.PartitionReply);

    public static PartitionRequest ReadRequest(byte[] bytes) =>
        JsonSerializer.Deserialize(bytes, Default.PartitionRequest)!;

    public static PartitionReply ReadReply(byte[] bytes) => JsonSerializer.Deserialize(bytes, Default.PartitionReply)!;
}
