<?xml version="1.0" encoding="UTF-8"?>
<!-- Dave calls Bob, who forwards at once. Clauses are those of TS 24.379. It runs with message_recipient.xml. -->
<scenario name="Caller of a forwarded call">
  <Global variables="message"/>

  <!-- 7.2.1 -->
  <send retrans="500"><![CDATA[
REGISTER sip:mcptt.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:dave@mcptt.example.org>;tag=register
To: <sip:dave@mcptt.example.org>
Call-ID: register///[call_id]
CSeq: 1 REGISTER
Contact: <sip:dave@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Expires: 600
Content-Type: application/vnd.3gpp.mcptt-info+xml
Content-Length: [len]

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-access-token type="Normal"><mcpttString>[token]</mcpttString></mcptt-access-token>
<mcptt-client-id type="Normal"><mcpttString>urn:uuid:5e1f0c2a-9b7d-4c3e-8a61-0d4f2b6c7e90</mcpttString></mcptt-client-id>
</mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="200"/>

  <!-- 11.1.1.2.1.1, with step 14B -->
  <send retrans="500"><![CDATA[
INVITE sip:mcptt-pf@mcptt.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-first
Max-Forwards: 70
From: <sip:dave@mcptt.example.org>;tag=first
To: <sip:mcptt-pf@mcptt.example.org>
Call-ID: first///[call_id]
CSeq: 2 INVITE
Contact: <sip:dave@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Accept-Contact: *;+g.3gpp.mcptt;require;explicit
Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Answer-Mode: Auto
Content-Type: multipart/mixed;boundary=next
Content-Length: [len]

--next
Content-Type: application/sdp

v=0
o=- 1 1 IN IP4 [media_ip]
s=-
c=IN IP4 [media_ip]
t=0 0
m=audio [media_port] RTP/AVP 99
i=speech
a=rtpmap:99 AMR-WB/16000

--next
Content-Type: application/vnd.3gpp.mcptt-info+xml

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<session-type>private</session-type>
<anyExt>
<forwarding-sequence-number>0</forwarding-sequence-number>
</anyExt>
</mcptt-Params></mcpttinfo>
--next
Content-Type: application/resource-lists+xml

<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">
<list><entry uri="sip:bob@mcptt.example.org"/></list>
</resource-lists>
--next--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="480">
    <action>
      <ereg regexp="175 call is forwarded" search_in="hdr" header="Warning:" check_it="true" assign_to="warning"/>
    </action>
  </recv>
  <Reference variables="warning"/>
  <send><![CDATA[
ACK sip:mcptt-pf@mcptt.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-first
Max-Forwards: 70
From: <sip:dave@mcptt.example.org>;tag=first
To: <sip:mcptt-pf@mcptt.example.org>[peer_tag_param]
Call-ID: first///[call_id]
CSeq: 2 ACK
Content-Length: 0

  ]]></send>

  <!-- 11.1.9.2.2 step 2. The MESSAGE may have come before the 480, or be yet to come. -->
  <label id="wait"/>
  <nop test="message" next="arrived"/>
  <pause milliseconds="10" next="wait"/>
  <label id="arrived"/>
  <!-- SIPp ignores check_it in a nop, so each miss is made an error. -->
  <nop>
    <action><ereg search_in="var" variable="message" assign_to="has_type"
                  regexp="request-type.forward-private-call-request"/></action>
  </nop>
  <nop condexec="has_type" condexec_inverse="true">
    <action><error message="the MESSAGE has no request-type.forward-private-call-request"/></action>
  </nop>
  <nop>
    <action><ereg search_in="var" variable="message" assign_to="has_reason"
                  regexp="forwarding-reason.immediate"/></action>
  </nop>
  <nop condexec="has_reason" condexec_inverse="true">
    <action><error message="the MESSAGE has no forwarding-reason.immediate"/></action>
  </nop>
  <nop>
    <action><ereg search_in="var" variable="message" assign_to="has_by,by"
                  regexp="forwarded-by-mcptt-id.(sip:[a-z@.]+)"/></action>
  </nop>
  <nop condexec="has_by" condexec_inverse="true">
    <action><error message="the MESSAGE has no forwarded-by-mcptt-id"/></action>
  </nop>
  <nop>
    <action><ereg search_in="var" variable="message" assign_to="has_original,original"
                  regexp="forwarding-target-orig-id.(sip:[a-z@.]+)"/></action>
  </nop>
  <nop condexec="has_original" condexec_inverse="true">
    <action><error message="the MESSAGE has no forwarding-target-orig-id"/></action>
  </nop>
  <nop>
    <action><ereg search_in="var" variable="message" assign_to="has_kind,is_alias"
                  regexp="forwarding-target-is-functional-alias.(true|false)"/></action>
  </nop>
  <nop condexec="has_kind" condexec_inverse="true">
    <action><error message="the MESSAGE has no forwarding-target-is-functional-alias"/></action>
  </nop>
  <nop>
    <action><ereg search_in="var" variable="message" assign_to="has_target,target"
                  regexp="forwarding-target-id.(sip:[a-z@.]+)"/></action>
  </nop>
  <nop condexec="has_target" condexec_inverse="true">
    <action><error message="the MESSAGE has no forwarding-target-id"/></action>
  </nop>

  <!-- 11.1.1.2.1.1 step 14C -->
  <send retrans="500"><![CDATA[
INVITE sip:mcptt-pf@mcptt.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-second
Max-Forwards: 70
From: <sip:dave@mcptt.example.org>;tag=second
To: <sip:mcptt-pf@mcptt.example.org>
Call-ID: second///[call_id]
CSeq: 3 INVITE
Contact: <sip:dave@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
Accept-Contact: *;+g.3gpp.mcptt;require;explicit
Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Answer-Mode: Auto
Content-Type: multipart/mixed;boundary=next
Content-Length: [len]

--next
Content-Type: application/sdp

v=0
o=- 1 1 IN IP4 [media_ip]
s=-
c=IN IP4 [media_ip]
t=0 0
m=audio [media_port] RTP/AVP 99
i=speech
a=rtpmap:99 AMR-WB/16000

--next
Content-Type: application/vnd.3gpp.mcptt-info+xml

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<session-type>private</session-type>
<anyExt>
<call-to-functional-alias-ind>false</call-to-functional-alias-ind>
<call-forwarding-ind>true</call-forwarding-ind>
<forwarding-sequence-number>1</forwarding-sequence-number>
<forwarding-immediate-list><entry><uri-entry>[$by]</uri-entry><anyExt>
<forwarding-sequence-number>1</forwarding-sequence-number>
<forwarded-by-mcptt-id>[$by]</forwarded-by-mcptt-id>
<forwarding-target-orig-id>[$original]</forwarding-target-orig-id>
<forwarding-target-is-functional-alias>[$is_alias]</forwarding-target-is-functional-alias>
<forwarding-target-id>[$target]</forwarding-target-id>
</anyExt></entry></forwarding-immediate-list>
<forwarding-other-list/>
</anyExt>
</mcptt-Params></mcpttinfo>
--next
Content-Type: application/resource-lists+xml

<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">
<list><entry uri="[$target]"/></list>
</resource-lists>
--next--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200" rrs="true">
    <action><ereg regexp="tag=[^;]*" search_in="hdr" header="To:" check_it="true" assign_to="tag"/></action>
  </recv>
  <send><![CDATA[
ACK [next_url] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:dave@mcptt.example.org>;tag=second
To: <sip:mcptt-pf@mcptt.example.org>;[$tag]
Call-ID: second///[call_id]
CSeq: 3 ACK
Content-Length: 0

  ]]></send>

  <!-- 11.1.9.2.2, on completion -->
  <send retrans="500"><![CDATA[
MESSAGE sip:mcptt-pf@mcptt.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:dave@mcptt.example.org>;tag=outcome
To: <sip:mcptt-pf@mcptt.example.org>
Call-ID: outcome///[call_id]
CSeq: 4 MESSAGE
Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Content-Type: multipart/mixed;boundary=next
Content-Length: [len]

--next
Content-Type: application/vnd.3gpp.mcptt-info+xml

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-called-party-id type="Normal"><mcpttURI>[$target]</mcpttURI></mcptt-called-party-id>
<anyExt>
<response-type>forwarding-private-call-response</response-type>
<forwarding-call-outcome>success</forwarding-call-outcome>
</anyExt>
</mcptt-Params></mcpttinfo>
--next
Content-Type: application/resource-lists+xml

<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">
<list><entry uri="[$by]"/></list>
</resource-lists>
--next--
  ]]></send>
  <recv response="200"/>

  <send retrans="500"><![CDATA[
BYE [next_url] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:dave@mcptt.example.org>;tag=second
To: <sip:mcptt-pf@mcptt.example.org>;[$tag]
Call-ID: second///[call_id]
CSeq: 5 BYE
Content-Length: 0

  ]]></send>
  <recv response="200"/>
</scenario>
