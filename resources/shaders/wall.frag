uniform vec3 colour;
uniform vec3 edge_colour;
uniform vec3 shadow_colour;
uniform vec3 background;
uniform float edge_strength;
uniform float opacity;
varying vec4 from_the_edges;
varying vec3 look;  // brightness, strength, and the depth behind the camera's centre in spans

void main() {
    vec2 pixels = min(from_the_edges.xy, from_the_edges.zw) / max(fwidth(from_the_edges.xy), 1e-6);
    float on_the_edge = edge_strength * clamp(1.2 - min(pixels.x, pixels.y), 0.0, 1.0);
    vec3 lit = mix(colour * mix(shadow_colour, vec3(1.0), look.x), edge_colour, on_the_edge);
    float strength = look.y * (1.0 - 0.6 * smoothstep(-0.1, 0.6, look.z));
#if defined(BEHIND) || defined(GLASS)
    gl_FragColor = vec4(lit, opacity * strength * (1.0 + 12.0 * on_the_edge));
#else
    gl_FragColor = vec4(mix(background, lit, strength), 1.0);
#endif
}
