using System.Text.Json.Serialization;
using Interlock.Core.Scheduling;

namespace Interlock.Output.Json;

/// <summary>The generated serializer of schedule certificates. It refuses one with a missing or null field.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(ScheduleCertificate))]
internal sealed partial class CertificateJson : JsonSerializerContext;
