uniform vec3 background;
uniform vec3 outline;
uniform vec3 glow;
uniform vec3 lamp;
uniform vec2 fog_range;
uniform float line_pixels;
uniform float grid;
varying vec4 tint;
varying vec4 on_face;
varying vec4 in_view;

void main() {
    vec2 pixel = max(fwidth(on_face.xy), 1e-6) * line_pixels;
    vec2 from_edge = on_face.zw - abs(on_face.xy);
    vec2 edge = 1.0 - from_edge / pixel;
    vec2 between_sites = 1.0 - abs(fract(from_edge + 0.5) - 0.5) / (0.7 * pixel);
    float rim = clamp(max(edge.x, edge.y), 0.0, 1.0) * in_view.w;
    float line = max(rim, grid * clamp(max(between_sites.x, between_sites.y), 0.0, 1.0));
    // A point light at the walker brightens nearby faces.
    vec3 from_lamp = in_view.xyz - lamp;
    vec3 colour = tint.rgb + glow / (1.0 + 60.0 * dot(from_lamp, from_lamp));
    // Fog thickens away from the centre, which draws the eye there; and fastest with depth.
    float away = length(in_view.xyz * vec3(1.0, 1.0, in_view.z < 0.0 ? 1.25 : 1.0));
    float clear = 1.0 - clamp((away - fog_range.x) / (fog_range.y - fog_range.x), 0.0, 1.0);
    float fog = 1.0 - clear * sqrt(clear);
    gl_FragColor = vec4(mix(mix(colour, outline, line), background, fog), max(tint.a, rim));
}
