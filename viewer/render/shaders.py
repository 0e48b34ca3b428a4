"""Lighting, sky and ground. Positions are relative to the eye.

They are kept cheap for software rendering. No fragment shader reads a uniform but its texture, since llvmpipe fetches
each afresh for every few pixels.
"""

HAZE, DARK = (0.80, 0.87, 0.93), (0.07, 0.065, 0.06)
"""What far things fade into, in the open and underground."""

SOLID_VERTEX = """
layout(location=0) in vec3 position; layout(location=1) in vec3 normal;
layout(location=2) in vec4 paint; layout(location=3) in float grain_in;
uniform mat4 projection, model; uniform vec4 glow, kept; uniform float opacity, grain_size;
uniform float visibility; uniform vec3 haze_in;
out vec4 colour; out vec4 surface; flat out vec3 haze;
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
    gl_Position = projection * place;
    gl_ClipDistance[0] = dot(kept, place);
    surface = vec4(position.xy / grain_size, 0.8 * grain_in, gl_Position.w / visibility);
    haze = haze_in;
}"""
SOLID_FRAGMENT = """
in vec4 colour; in vec4 surface; flat in vec3 haze;
uniform sampler2D stones; out vec4 result;
void main() {
    vec3 lit = colour.rgb;
#ifdef GRAINY
    lit *= 1 + surface.z * (texture(stones, surface.xy).r - 0.5);
#endif
    result = vec4(mix(lit, haze, min(surface.w, 1)), colour.a);
}"""

# Sky and ground are each a band across the picture, between two heights on it: cameras stay level.
_BAND = """
layout(location=0) in vec2 corner; uniform mat4 rays; uniform vec2 band;
vec3 ray() {
    gl_Position = vec4(corner.x, mix(band.x, band.y, corner.y), 1, 1);
    return (rays * vec4(gl_Position.xy, -1, 0)).xyz;
}"""
SKY_VERTEX = (
    _BAND
    + """
uniform float blueness; out float height;
void main() { height = 2.6 * blueness * ray().z; }"""
)
SKY_FRAGMENT = f"""
in float height; out vec4 result;
void main() {{ result = vec4(mix(vec3{HAZE}, vec3(0.36, 0.58, 0.86), min(height, 1)), 1); }}"""

# Lengths are in tiles of grass. Divided by its w, `spot` is where a ray meets the ground, and how hazy that is.
GROUND_VERTEX = (
    _BAND
    + """
uniform vec3 eye; uniform float visibility; out vec4 spot;
void main() {
    vec3 way = ray();
    spot = vec4(way.xy * eye.z - eye.xy * way.z, eye.z / visibility, -way.z);
}"""
)
GROUND_FRAGMENT = f"""
in vec4 spot; uniform sampler2D stones; out vec4 result;
void main() {{
    vec3 met = spot.xyz / max(spot.w, 1e-6);
#ifdef GRAINY
    vec3 ground = vec3(0.42, 0.53, 0.29) * (0.92 + 0.16 * texture(stones, met.xy).r);
#else
    vec3 ground = vec3(0.36, 0.37, 0.41);
#endif
    result = vec4(mix(ground, vec3{HAZE}, min(met.z, 1)), 1);
}}"""
