"""Lighting, sky and ground. Positions are relative to the eye. They are kept cheap for software rendering."""

SOLID_LAYOUT = (3, 3, 4, 1)
HAZE, DARK = (0.80, 0.87, 0.93), (0.07, 0.065, 0.06)
"""What far things fade into, in the open and underground."""

SOLID_VERTEX = """
layout(location=0) in vec3 position; layout(location=1) in vec3 normal;
layout(location=2) in vec4 paint; layout(location=3) in float grain_in;
uniform mat4 projection, model; uniform vec4 glow, kept; uniform float opacity, grain_size;
out vec4 colour; out vec3 grain; out float depth;
const vec3 SUN = normalize(vec3(-0.25, -0.55, 0.8));
void main() {
    vec4 place = model * vec4(position, 1);
    vec3 n = normalize(mat3(model) * normal), sight = normalize(place.xyz);
    vec3 light = mix(vec3(0.38, 0.36, 0.33), vec3(0.58, 0.62, 0.68), 0.5 + 0.5 * n.z)
        + vec3(0.56, 0.53, 0.46) * max(dot(n, SUN), 0);
    float shine = grain_in > 0 ? 0 : 0.18 * pow(max(dot(reflect(SUN, n), sight), 0), 12);
    // What is see-through is denser where it is seen edge on, as glass is.
    float edge = opacity < 1 ? 1.7 - abs(dot(n, sight)) : 1;
    colour = vec4(mix(paint.rgb * light + shine, glow.rgb, glow.a), min(paint.a * opacity * edge, 1));
    grain = vec3(position.xy / grain_size, grain_in);
    gl_Position = projection * place;
    gl_ClipDistance[0] = dot(kept, place);
    depth = gl_Position.w;
}"""
SOLID_FRAGMENT = """
in vec4 colour; in vec3 grain; in float depth;
uniform sampler2D stones; uniform float visibility; uniform vec3 haze; out vec4 result;
void main() {
    vec3 lit = colour.rgb * (1 + 0.8 * grain.z * (texture(stones, grain.xy).r - 0.5));
    result = vec4(mix(lit, haze, min(depth / visibility, 1)), colour.a);
}"""

SKY_VERTEX = """
layout(location=0) in vec2 corner; uniform mat4 rays; out vec3 ray;
void main() { ray = (rays * vec4(corner, -1, 0)).xyz; gl_Position = vec4(corner, 1, 1); }"""
SKY_FRAGMENT = """
in vec3 ray; uniform sampler2D stones; uniform vec3 eye, haze; uniform float visibility, grain_size, indoors;
out vec4 result;
void main() {
    float depth = eye.z / max(-ray.z, 1e-6);
    float tuft = texture(stones, (eye.xy + ray.xy * depth) / grain_size).r;
    vec3 turf = mix(vec3(0.42, 0.53, 0.29) * (0.92 + 0.16 * tuft), vec3(0.36, 0.37, 0.41), indoors);
    vec3 ground = mix(turf, haze, min(depth / visibility, 1));
    vec3 sky = mix(haze, vec3(0.36, 0.58, 0.86), min(ray.z * 2.6, 1) * (1 - indoors));
    result = vec4(ray.z < 0 ? ground : sky, 1);
}"""
