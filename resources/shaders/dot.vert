// A round dot, drawn as a GL point; or with QUAD as a quad, if it exceeds the largest point size.
uniform mat4 matrix;
uniform float radius;
attribute vec3 position;
attribute vec4 colour;
varying vec4 tint;
#ifdef QUAD
uniform vec2 viewport;
attribute vec2 corner;
varying vec2 from_the_middle;
#endif

void main() {
    tint = colour;
    gl_Position = matrix * vec4(position, 1.0);
#ifdef QUAD
    from_the_middle = corner * (radius + 0.5);
    gl_Position.xy += 2.0 * from_the_middle / viewport * gl_Position.w;
#else
    gl_PointSize = 2.0 * radius + 1.0;
#endif
}
